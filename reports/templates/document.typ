// The page of the bulletin and of the note. Every text comes from the JSON as a string, never as markup.
#import "blocks.typ": blocks-of, rich
#import "theme.typ": *

#let (document: doc, frame) = data
#let name = if doc.name != "" { doc.name } else { doc.title }
#let tones = (draft: (rgb("#ffe9a8"), rgb("#4a3500")), simulated: (rgb("#ece4f7"), rgb("#41256b")))

// A running head may hold no link in an accessible PDF.
#let marks(size, links: false) = for mark in frame.marks {
  let (paper, letters) = tones.at(mark.kind)
  block(width: 100%, fill: paper, inset: (x: 6pt, y: 0.45 * size), spacing: 2pt, text(size, letters)[
    #strong(upper(mark.title)) #h(4pt) #mark.text
    #if links { for each in mark.links { h(4pt) + link(each.href, underline(each.text)) } }
  ])
}

#set document(title: (..frame.marks.map(mark => "[" + mark.title + "]"), name).join(" "), author: frame.owner)
#set text(font: font, size: 10pt, fill: body, lang: data.lang.at(0), region: data.lang.at(1), hyphenate: false)
#set par(leading: 0.6em, spacing: 1.1em)
#set list(indent: 2pt, spacing: 0.8em, tight: false)
#set strong(delta: 200)
#set page(
  paper: "a4",
  margin: (x: (210mm - text-width) / 2, top: 21mm + frame.marks.len() * 4.5mm, bottom: 20mm),
  header-ascent: 5mm,
  header: context if counter(page).get().first() > 1 {
    block(below: 5pt, text(8pt, quiet, name))
    marks(7.5pt)
  },
  footer: context {
    let number = data.page.replace("{page}", str(counter(page).get().first()))
    set text(8pt, quiet)
    line(length: 100%, stroke: 0.4pt + rule)
    v(-4pt)
    grid(
      columns: (1fr, auto),
      gutter: 12pt,
      frame.owner + " · " + frame.edition,
      number.replace("{pages}", str(counter(page).final().first())),
    )
  },
)
#show title: set text(22pt, weight: 600)
#show title: set par(leading: 0.4em)
#show title: set block(above: 9pt, below: 10pt)
#show heading: set text(weight: 600, size: 11.5pt)
#show heading.where(level: 1): it => block(
  width: 100%, above: 20pt, below: 9pt, sticky: true, stroke: (top: 1pt + body), inset: (top: 7pt), text(13.5pt, it.body),
)

#v(-7mm - frame.marks.len() * 4.5mm)
#block(width: 100%, stroke: (top: 3.5pt + brand, bottom: 0.4pt + rule), inset: (top: 10pt, bottom: 8pt), below: 6pt, {
  let owner = text(12.5pt, ink, weight: 600, frame.owner)
  if data.logo == none { owner } else {
    let logo = image(data.logo, height: 10mm, alt: frame.owner)
    grid(columns: (auto, 1fr), gutter: 8pt, align: horizon, logo, owner)
  }
})
#marks(9pt, links: true)
#block(above: 16pt, below: 0pt, text(10.5pt, ink, weight: 600, doc.kicker))
#title(doc.title)
#if doc.lead != "" { block(below: 9pt, text(12pt, quiet, doc.lead)) }
#block(below: 13pt, text(8.5pt, quiet, rich(doc.byline)))

#blocks-of(doc.blocks)

#block(above: 16pt, breakable: false, text(8.5pt, quiet, frame.footer.map(par).join()))
