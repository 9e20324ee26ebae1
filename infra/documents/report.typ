// The layout of a dispute's receipt or report. Every text arrives as data, already in its language.
#let data = json(bytes(sys.inputs.data))
#let accent = rgb("#1d3f5e")
#let faint = luma(95)

#set document(title: data.title, date: datetime(year: data.date.at(0), month: data.date.at(1), day: data.date.at(2)))
#set text(font: "Libertinus Serif", size: 10.5pt, lang: data.language, ligatures: false, number-width: "tabular")
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 20mm, bottom: 24mm),
  footer: context text(size: 8pt, fill: faint)[
    #data.title. #data.footer #h(1fr) #counter(page).display("1 / 1", both: true)
  ],
)
#show heading: set text(size: 12pt, fill: accent)
#show heading: set block(above: 1.5em, below: 0.8em)
// A long word in a user's text must wrap rather than leave the page.
#let wrapping(body) = {
  show regex("\S{36,}"): word => word.text.clusters().map(box).join()
  body
}

// A cell of two texts has the second in small print.
#let cell(value) = if type(value) != array { value } else {
  value.at(0)
  if value.len() > 1 and value.at(1) != "" { linebreak(); text(size: 8.5pt, fill: faint, value.at(1)) }
}

#let listing(part) = {
  let headings = part.table.split(" | ")
  set text(size: 9.5pt)
  table(
    columns: headings.map(name => if name.starts-with("*") { 1fr } else { auto }),
    align: headings.map(name => if name.starts-with(">") { right } else { left }),
    inset: (x: 0.5em, y: 0.5em),
    stroke: (_, row) => (bottom: if row == 0 { 0.7pt + accent } else { 0.4pt + luma(190) }),
    table.header(..headings.map(name => strong(name.trim(regex("[*>]"), at: start)))),
    ..part.rows.map(row => row.map(value => table.cell(breakable: false, cell(value)))).flatten(),
    ..if part.total != none { part.total.map(strong) },
  )
}

#text(size: 20pt, weight: "bold", fill: accent, data.title)
#v(-0.9em)
#line(length: 100%, stroke: 1pt + accent)

#for part in data.blocks {
  if "heading" in part {
    heading(part.heading)
  } else if "text" in part {
    block(wrapping(part.text))
  } else if "quote" in part {
    block(inset: (left: 3mm, y: 1mm), stroke: (left: 1.5pt + luma(190)), wrapping(emph(part.quote)))
  } else if "code" in part {
    block(fill: luma(245), inset: 2mm, width: 100%, text(font: "DejaVu Sans Mono", size: 8pt, part.code))
  } else if "pairs" in part {
    let cells = part.pairs.map(((name, value)) => (text(fill: faint, name), wrapping(value))).flatten()
    grid(columns: (auto, 1fr), column-gutter: 1em, row-gutter: 0.7em, ..cells)
  } else {
    wrapping(listing(part))
  }
}
