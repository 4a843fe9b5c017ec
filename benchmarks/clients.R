# Prints what R's seasonal gets from the X-13 at X13_PATH, one `label<TAB>value` a line.
suppressMessages(library(seasonal))
say <- function(label, value) cat(label, "\t", paste(value, collapse = " "), "\n", sep = "")
calls <- alist(
  default = seas(AirPassengers),
  x11 = seas(AirPassengers, x11 = ""),
  quarterly = seas(UKgas),
  deaths = seas(mdeaths, x11 = ""),
  drivers = seas(UKDriverDeaths),
  manual = seas(AirPassengers, regression.variables = c("td", "ls1955.jan"), arima.model = "(0 1 1)(0 1 1)",
                regression.aictest = NULL, outlier = NULL, transform.function = "log"),
  holiday = seas(AirPassengers, xreg = genhol(cny, center = "calendar"), regression.usertype = "holiday", x11 = "")
)
for (name in names(calls)) {
  m <- eval(calls[[name]])
  label <- function(what) paste(name, what)
  say(label("final"), final(m))
  say(label("trend"), trend(m))
  say(label("names"), names(coef(m)))
  say(label("coefficients"), coef(m))
  say(label("qs"), qs(m)[c("qsori", "qssadj", "qsirr"), "qs"])
  say(label("qs rows"), rownames(qs(m)))
  say(label("summary"), grep("ARIMA:|AICc:", capture.output(summary(m)), value = TRUE))
  say(label("static"), deparse(suppressMessages(static(m)), width.cutoff = 500))
  # With a user's regressor, X-13 saves its coefficients in another order than it reads them.
  if (name != "holiday") say(label("frozen"), final(suppressMessages(static(m, coef = TRUE, evaluate = TRUE))))
  if (name != "manual") {
    say(label("five best"), fivebestmdl(m)$arima)
    say(label("five best BICs"), fivebestmdl(m)$bic)
  }
}
say("error", inherits(try(seas(AirPassengers, regression.variables = "nonsense"), silent = TRUE), "try-error"))
