// Each chart on a page of its own size, for the Word file.
#import "charts.typ"
#import "theme.typ": *

#set text(font: font, size: 10pt, fill: body, lang: data.lang.at(0), hyphenate: false)
#for each in data.figures {
  page(width: text-width + 4mm, height: auto, margin: 2mm, {
    if each.kind == "bars" { charts.bars(each) } else { charts.legend(each.traces) + v(2pt) + charts.plot(each) }
  })
}
