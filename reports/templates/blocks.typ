// One function for each kind of block in reports/layout/document.py.
#import "charts.typ"
#import "defaults.typ": *
#import "theme.typ": *

// A line may break anywhere in a very long word, such as an address.
#let breakable(words) = {
  show regex("\S{70,}"): long => long.text.clusters().chunks(6).map(part => box(part.join())).join()
  words
}

#let rich(value) = if type(value) == str { value } else {
  for span in value {
    if type(span) == str { span }
    else if span.grade != "" { strong(span.text) }
    else if span.style == "strong" { strong(span.text) }
    else if span.style == "code" { text(0.85em, font: "DejaVu Sans Mono", span.text.split(" ").map(box).join(" ")) }
    else if span.style == "quiet" { linebreak() + text(quiet, breakable(span.text)) }
    else { text(lang: span.lang, region: none, span.text) }
  }
}

#let caption(it) = block(sticky: true, above: 14pt, below: 7pt, {
  strong(it.title)
  if it.subtitle != "" { linebreak() + text(8.5pt, quiet, it.subtitle) }
})

#let note(it) = if it.note != "" { block(above: 6pt, text(7.5pt, quiet, it.note)) }

#let triangle(size, colour, up: true) = {
  let (base, tip) = if up { (0.85 * size, 0pt) } else { (0pt, 0.85 * size) }
  box(polygon(fill: colour, (0pt, base), (size, base), (size / 2, tip)))
}

// Each grade has its own shape, so that none depends on colour.
#let light(grade) = pdf.artifact(
  if grade == "good" { box(circle(radius: 2.5pt, fill: rgb("#1e8a56"))) }
  else if grade == "uncertain" { triangle(5.5pt, rgb("#c48a00")) }
  else if grade == "bad" { box(square(size: 5pt, fill: rgb("#cf3b2a"))) }
  else if grade == "severe" { box(polygon(fill: rgb("#7d1410"), (3pt, 0pt), (6pt, 3pt), (3pt, 6pt), (0pt, 3pt))) }
  else { box(circle(radius: 2.3pt, stroke: 0.6pt + quiet)) },
)

#let content-of(cell) = if type(cell) == str { cell } else {
  if cell.grade != "" { light(cell.grade) + h(3pt) }
  if cell.strong { strong(cell.text) } else { cell.text }
  if cell.detail != "" { linebreak() + text(quiet, cell.detail) }
}

#let head-of(it) = {
  let grouped = it.columns.any(column => column.group != "")
  let (upper, lower, at) = ((), (), 0)
  let head = table.cell.with(align: bottom)
  for (name, length) in it.groups {
    let titles = it.columns.slice(at, at + length).map(column => strong(column.title))
    if name == "" { upper.push(head(rowspan: if grouped { 2 } else { 1 }, titles.first())) } else {
      let title = block(width: 100%, stroke: (bottom: 0.4pt + quiet), inset: (bottom: 3.5pt), strong(name))
      upper.push(head(colspan: length, align: center + bottom, inset: (bottom: 0pt), title))
      lower += titles.map(head)
    }
    at += length
  }
  (if grouped { 2 } else { 1 }, upper + lower)
}

// A number's column is as wide as its longest figure or heading word, and shares what the names leave.
#let widths-of(it, size) = {
  let rows = it.rows.filter(row => row.role != "section")
  let letters(cell) = if type(cell) == str { cell.clusters().len() } else {
    calc.max(cell.text.clusters().len(), cell.detail.clusters().len()) + if cell.grade == "" { 0 } else { 5 }
  }
  let needs = it.columns.enumerate().map(((at, column)) => {
    let longest = calc.max(5, ..rows.map(row => letters(row.cells.at(at))), ..column.title.split().map(letters))
    longest * (if column.numeric { 0.5 } else { 0.46 }) * size + 7pt
  })
  let spare = if it.columns.filter(column => column.width > 0).len() > 1 { 0pt } else { calc.clamp((text-width - needs.sum()).pt() / needs.len(), 0, 45) * 1pt }
  it.columns.zip(needs).enumerate().map(((at, (column, need))) => {
    if column.width > 0 { column.width * 1fr } else if at == 0 { 1fr } else { need + spare }
  })
}

#let lines-of(names, letters) = names.map(name => {
  if type(name) == str { calc.ceil(name.len() / letters) } else { calc.ceil(name.text.len() / letters) + int(name.detail != "") }
}).sum(default: 0)

#let table-of(it) = {
  let (depth, head) = head-of(it)
  let size = if it.columns.len() > 11 { 7.5pt } else { 8pt }
  let cells = for row in it.rows {
    if row.role == "section" {
      let title = text(ink, strong(row.cells.first()))
      (table.header(level: 2, table.cell(colspan: it.columns.len(), inset: (top: 8pt), title)),)
    } else {
      row.cells.zip(it.columns).enumerate().map(((at, (cell, column))) => {
        let shown = content-of(cell)
        if row.role == "total" { table.cell(fill: wash, text(weight: 600, shown)) }
        else if column.strong { text(weight: 600, shown) }
        else if row.role == "detail" and at == 0 { pad(left: 8pt, shown) }
        else { shown }
      })
    }
  }
  let grid = {
    set text(size)
    set par(leading: 0.42em)
    set table.cell(breakable: false)
    table(
      columns: widths-of(it, size),
      // Arrays where they can be: Typst remembers a function's answer for every cell.
      inset: it.columns.enumerate().map(((x, column)) => (
        y: 3.1pt, right: 3pt, left: if x > 0 and it.columns.at(x - 1).numeric and not column.numeric { 12pt } else { 3pt },
      )),
      align: it.columns.map(column => top + if column.numeric { right } else { left }),
      stroke: (_, y) => if y >= depth { (bottom: 0.4pt + rule) },
      table.header(table.hline(stroke: 0.8pt + body), ..head, table.hline(stroke: 0.8pt + body)),
      ..cells,
    )
  }
  // A table as high as that of the states stays on one page. A longer one starts only where some rows fit.
  let whole = caption(it) + grid + note(it)
  let highest = if it.columns.slice(1).any(column => column.width > 0) { 70mm } else { 155mm }
  // Measuring lays it out twice, so it is spared where a generous guess fits, or a mean one does not.
  let guess = 30mm + lines-of(it.rows.map(row => row.cells.first()), 30) * 4mm
  let placed(long) = {
    if long { block(breakable: false, height: 45mm, above: 14pt, below: 0pt) + v(-45mm) }
    block(breakable: long, above: if long { 0pt } else { 14pt }, below: 13pt, whole)
  }
  if it.rows.len() > 30 or it.rows.len() * 4mm > highest { placed(true) }
  else if highest < 100mm or guess > highest { context placed(measure(whole, width: text-width).height > highest) }
  else { placed(false) }
}

#let chart-of(it) = block(breakable: false, above: 14pt, below: 13pt, {
  caption(it)
  figure(alt: it.description, align(left, charts.legend(it.traces) + v(2pt) + charts.plot(it)))
  note(it)
})

#let bars-of(it) = block(breakable: false, above: 14pt, below: 13pt, {
  caption(it)
  figure(alt: it.title + ": " + it.bars.map(bar => bar.label + " " + bar.text).join("; "), context {
    let drawn = block(width: text-width, charts.bars(it))
    let shrink = if lines-of(it.bars.map(bar => bar.label), 60) < 45 { 1 } else { 210mm / measure(drawn).height }
    if shrink < 1 { scale(shrink * 100%, reflow: true, drawn) } else { drawn }
  })
  note(it)
})

#let key-figures(it) = block(below: 13pt, grid(
  columns: (1fr,) * it.items.len(), gutter: 6pt, fill: wash, inset: 8pt,
  stroke: (x, _) => if x == 0 { (top: 2pt + brand) },
  ..it.items.map(item => {
    set par(spacing: 7pt, leading: 0.42em)
    let colour = (up: up, down: down).at(item.direction, default: body)
    let arrow = if item.direction in ("up", "down") {
      pdf.artifact(box(baseline: -3pt, triangle(8pt, colour, up: item.direction == "up"))) + h(4pt)
    }
    par(text(8.5pt, strong(item.label)))
    par(arrow + text(20pt, colour, weight: 600, item.value))
    par(text(8pt, quiet, (item.detail, item.remark).filter(line => line != "").join(linebreak())))
  }),
))

#let facts(it) = block(above: 11pt, below: 12pt, text(9pt, table(
  columns: (38mm, 1fr), inset: (x: 0pt, y: 4.5pt), stroke: (y: 0.4pt + rule, x: none),
  ..it.items.map(((name, value)) => (pad(right: 8pt, text(quiet, name)), rich(value))).flatten(),
)))

#let block-of(it) = (
  heading: it => heading(level: it.level - 1, it.text),
  paragraph: it => par(text(if it.style == "small" { 0.9em } else { 1em }, rich(it.text))),
  bullets: it => list(..it.items.map(rich)),
  notice: it => block(
    width: 100%, fill: rgb("#fff8e1"), stroke: (left: 2.5pt + rgb("#b98900")), inset: 8pt, below: 12pt,
    text(9pt, par(strong(it.title)) + list(..it.items.map(rich))),
  ),
  facts: facts,
  key_figures: key-figures,
  table: table-of,
  chart: chart-of,
  bars: bars-of,
  panels: it => grid(columns: (1fr, 1fr), gutter: 16pt, ..it.charts.map(chart-of)),
).at(it.kind)(it)

// The paragraphs that open a section stay on the page of its bar chart.
#let blocks-of(blocks) = for (at, each) in blocks.enumerate() {
  let next = blocks.slice(at).find(other => other.kind != "paragraph")
  if each.kind == "paragraph" and next != none and next.kind == "bars" {
    block(sticky: true, block-of(each))
  } else {
    block-of(each)
  }
}
