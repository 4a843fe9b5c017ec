// Charts, drawn from places that are shares of the plot's width and height.
#import "defaults.typ": *
#import "theme.typ": *

#let paint(pen) = if pen.colour == "" { ink } else { rgb(pen.colour) }
#let line-of(pen) = (
  paint: paint(pen), thickness: pen.width * 0.65pt, join: "round",
  dash: if pen.dashes.len() > 0 { pen.dashes.map(length => length * 0.65pt) },
)

#let legend(traces) = {
  let named = traces.filter(trace => trace.name != "")
  if named.len() > 1 {
    block(above: 0pt, below: 9pt, text(8pt, named.map(trace => box({
      box(baseline: -2.5pt, line(length: 16pt, stroke: line-of(trace.pen)))
      h(4pt) + trace.name
    })).join(h(12pt))))
  }
}

#let trace-of(trace, chart, width, height) = for run in trace.runs {
  let points = run.map(((x, y)) => (x * width, y * height))
  if trace.shape == "bars" {
    let (base, thickness) = (chart.baseline * height, 0.6 * chart.step * width)
    for (x, y) in points {
      let size = rect(width: thickness, height: calc.abs(y - base), fill: paint(trace.pen))
      place(dx: x - thickness / 2, dy: calc.min(y, base), size)
    }
  } else {
    place(curve(stroke: line-of(trace.pen), curve.move(points.first()), ..points.map(curve.line)))
  }
}

#let plot(chart) = layout(room => {
  set text(7.5pt, quiet)
  let margin = calc.max(..chart.levels.map(((_, label)) => measure(label).width)) + 5pt
  let (width, height) = (room.width - margin - 4pt, if chart.short { 27mm } else { 46mm })
  let needed = chart.ticks.map(((_, label)) => measure(label).width + 6pt).sum(default: 0pt)
  pad(left: margin, bottom: 13pt, box(width: width, height: height, {
    for (y, label) in chart.levels {
      place(dy: y * height, line(length: width, stroke: 0.4pt + rule))
      place(dx: -margin, dy: y * height - 2.5pt, box(width: margin - 4pt, align(right, label)))
    }
    for (number, (x, label)) in chart.ticks.enumerate() {
      place(dx: x * width, dy: height, line(length: 3pt, angle: 90deg, stroke: 0.4pt + quiet))
      if needed < width or calc.even(number) {
        place(dx: x * width - 30pt, dy: height + 6pt, box(width: 60pt, align(center, label)))
      }
    }
    if chart.baseline != none { place(dy: chart.baseline * height, line(length: width, stroke: 0.5pt + quiet)) }
    for trace in chart.traces { trace-of(trace, chart, width, height) }
  }))
})

#let bar-rows(chart, rows, labels) = layout(whole => {
  let (height, margin) = (6.4pt, 24pt)
  let width = whole.width * (1 - labels) - 2 * margin
  let bar(each, (start, length)) = pad(x: margin, box(width: width, height: height, {
    let falls = each.value < 0
    place(dx: start * width, rect(width: length * width, height: height, fill: if falls { down } else { up }))
    let at = if falls { start * width - 43pt } else { (start + length) * width + 3pt }
    place(dx: at, dy: 0.5pt, box(width: 40pt, align(if falls { right } else { left }, each.text)))
  }))
  let drawn = grid(
    columns: (whole.width * labels, width + 2 * margin),
    align: (right + horizon, left + horizon),
    inset: (y: 2.1pt),
    fill: (_, row) => if rows.at(row).first().strong { wash },
    ..rows.map(((each, extent)) => {
      (each.label, bar(each, extent)).map(part => text(weight: if each.strong { 600 } else { 400 }, part))
    }).flatten(),
  )
  let zero = line(length: measure(drawn).height, angle: 90deg, stroke: 0.5pt + quiet)
  block(drawn + place(top + left, dx: whole.width * labels + margin + chart.zero * width, zero))
})

// Many short names, as the states have, run in two columns on one scale.
#let bars(chart) = {
  set text(8pt)
  set par(leading: 0.35em)
  let rows = chart.bars.zip(chart.extents)
  let longest = calc.max(..chart.bars.map(each => each.label.clusters().len()))
  if longest <= 22 and rows.len() > 16 {
    let halves = rows.chunks(calc.ceil(rows.len() / 2))
    grid(columns: (1fr, 1fr), gutter: 12pt, ..halves.map(half => bar-rows(chart, half, 0.33)))
  } else {
    bar-rows(chart, rows, calc.clamp(longest * 0.0076, 0.2, 0.56))
  }
}
