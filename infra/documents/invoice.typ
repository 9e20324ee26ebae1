// The layout of an invoice, a note or an advance's tax document. Every text arrives as data, already in its language.
#let data = json(bytes(sys.inputs.data))
#let words = data.words
#let accent = rgb("#1d3f5e")
#let faint = luma(95)
#let hairline = 0.4pt + luma(190)

#set document(
  title: data.title + " " + data.number,
  author: data.seller.name,
  date: datetime(year: data.issued_on.at(0), month: data.issued_on.at(1), day: data.issued_on.at(2)),
)
#set text(font: "Libertinus Serif", size: 10pt, lang: data.language, ligatures: false, number-width: "tabular")
#set par(leading: 0.5em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 24mm),
  footer: context text(size: 8pt, fill: faint)[
    #words.checkpoint: #text(font: "DejaVu Sans Mono", size: 6.5pt, data.checkpoint) \
    #words.checkpoint_use #h(1fr) #data.title #data.number #h(1em) #words.page #counter(page).display("1 / 1", both: true)
  ],
)
#show heading: set text(size: 10.5pt, fill: accent)
#show heading: set block(above: 1.4em, below: 0.7em)
// A long word in a name must wrap rather than leave the page.
#show regex("\S{36,}"): word => if word.text == data.checkpoint { word } else { word.text.clusters().map(box).join() }

#let pairs(rows) = grid(
  columns: (auto, 1fr),
  column-gutter: 0.9em,
  row-gutter: 0.55em,
  ..rows.map(((name, value)) => (text(fill: faint, name), value)).flatten(),
)

#let party(title, who) = [
  #text(size: 8.5pt, fill: accent, weight: "bold", upper(title))
  #v(-0.4em)
  #text(size: 11.5pt, weight: "bold", who.name) \
  #who.address.join(linebreak())
  #v(-0.2em)
  #pairs(who.ids)
  #if who.register != none { v(-0.3em); text(size: 8.5pt, fill: faint, who.register) }
]

#grid(
  columns: (1fr, auto),
  align: (left + bottom, right + bottom),
  [#text(size: 22pt, weight: "bold", fill: accent, data.title) #h(0.4em) #text(fill: faint, data.subject)],
  text(size: 12pt, weight: "bold", data.number),
)
#v(-0.5em)
#line(length: 100%, stroke: 1pt + accent)
#if data.refers_to.len() > 0 { v(-0.3em); data.refers_to.join(linebreak()) }

#v(0.4em)
#grid(columns: (1fr, 1fr), column-gutter: 8mm, party(words.seller, data.seller), party(words.buyer, data.buyer))

#v(0.3em)
#block(
  fill: luma(245),
  inset: (x: 3mm, y: 3mm),
  grid(columns: (1fr, 1fr), column-gutter: 8mm, pairs(data.facts), pairs(data.payment)),
)

#{
  set text(size: 9.5pt)
  table(
    columns: (auto, 1fr, auto, auto, auto, auto),
    align: (right, left, right, left, right, right),
    inset: (x: 0.5em, y: 0.45em),
    stroke: (_, row) => (bottom: if row == 0 { 0.7pt + accent } else { hairline }),
    table.header(
      ..("", words.item, words.quantity, words.unit, words.unit_price, words.amount).map(strong),
    ),
    ..for part in data.parts {
      if part.heading != none {
        let cell(body, ..more) = table.cell(fill: luma(245), ..more, text(fill: accent, weight: "bold", body))
        (cell(part.heading.at(0), colspan: 5, align: left), cell(part.heading.at(1)))
      }
      for item in part.lines {
        (
          text(fill: faint, item.number),
          table.cell(breakable: false)[
            #item.label #if item.period != none [\ #text(size: 8pt, fill: faint, item.period)]
          ],
          item.quantity, item.unit, item.unit_price, item.amount,
        )
      }
    },
  )
}

#let faint-row(..names) = names.pos().map(name => text(size: 9pt, fill: faint, name))

#if data.deducted.len() > 0 {
  set text(size: 9.5pt)
  table(
    columns: (1fr, auto, auto, auto, auto, auto),
    align: (left, right, right, right, right, right),
    inset: (x: 0.5em, y: 0.4em),
    stroke: (_, row) => (bottom: hairline),
    table.header(..faint-row(words.deducted, words.paid_on, words.vat_rate, words.net, words.vat, words.gross)),
    ..data.deducted.flatten(),
  )
}

#let code = if data.code != none {
  stack(spacing: 3mm, image(bytes(data.code), format: "svg", width: 28mm), text(size: 9pt, fill: accent)[*PAY* by square])
}

#block(breakable: false, grid(columns: (32%, 68%), pad(left: 3mm, top: 2mm, code), table(
  columns: (1fr, 1fr, 1fr, 1.15fr),
  align: right,
  stroke: none,
  inset: (x: 0.5em, y: 0.45em),
  ..if data.deducted.len() > 0 { (table.cell(colspan: 4, align: left, strong(words.rest)),) },
  ..faint-row(words.vat_rate, words.net, words.vat, words.gross),
  table.hline(stroke: hairline),
  ..data.vat.flatten(),
  ..data.settlement.map(((name, amount)) => (table.cell(colspan: 3, name), amount)).flatten(),
  table.hline(stroke: 0.7pt + accent),
  table.cell(colspan: 2, text(size: 13pt, weight: "bold", data.payable.at(0))),
  table.cell(colspan: 2, text(size: 13pt, weight: "bold", data.payable.at(1))),
)))

#set text(size: 9pt)
#if data.chart.len() > 0 {
  let shades = (before: luma(185), now: accent)
  let is-narrow = data.chart.len() > 6
  let bar(pair, which) = stack(
    spacing: 1mm,
    box(width: 100%, align(center, text(size: if is-narrow { 6pt } else { 8.5pt }, box(pair.at(which).text)))),
    rect(width: 100%, height: pair.at(which).height * 0.022mm, fill: shades.at(which)),
  )
  let key(which, name) = [#box(rect(width: 2.5mm, height: 2.5mm, fill: shades.at(which))) #name #h(1.5em)]
  block(breakable: false)[
    = #words.chart
    #grid(
      columns: (calc.min(44mm, 174mm / data.chart.len()),) * data.chart.len(),
      align: center + bottom,
      inset: (x: if is-narrow { 0.6mm } else { 2.5mm }),
      ..data.chart.map(pair => grid(columns: (1fr, 1fr), column-gutter: 0.4mm, bar(pair, "before"), bar(pair, "now"))),
      grid.hline(stroke: hairline),
      ..data.chart.map(pair => grid.cell(align: center + top, inset: (top: 1.5mm), text(size: 8pt, pair.name))),
    )
    #key("before", words.year_before) #key("now", words.this_period) #text(fill: faint, words.chart_signs)
  ]
}
#if data.workings.len() > 0 [
  = #words.workings
  #enum(..data.workings.map(item => [
    #strong(item.label): #item.working. #text(fill: faint)[#words.events #item.events.]
  ]))
]
#for (title, items) in (
  (words.dials, data.dials),
  (words.readings, data.readings),
  (words.remarks, data.remarks),
  (words.information, data.information),
) {
  if items.len() > 0 [
    = #title
    #list(..items)
  ]
}
