// Lays out a `Document` of document.py. Every word arrives as a string, which Typst prints as it is.

#let data = json(bytes(sys.inputs.data))
#let (quiet, rule, alarm) = (luma(85), 0.4pt + luma(190), rgb("#9c2f00"))

#set document(title: data.title)
#set text(font: "Libertinus Serif", size: 10pt, lang: data.language, number-width: "tabular")
#set par(leading: 0.55em, spacing: 0.8em)
#show heading: set text(size: 12pt)
#show heading: set block(above: 1.35em, below: 0.65em)
#show heading.where(level: 2): set text(size: 10.5pt)
#show heading.where(level: 3): set text(size: 10pt, weight: "regular", style: "italic")

// This font would draw the bar through the stem of ψ.
#show "ψ\u{304}": box[ψ#text(baseline: -0.17em, "\u{304}")]
// A name without spaces may break anywhere, rather than run off the page.
#let anywhere(word) = word.text.clusters().map(box).join()
#show regex("\\S{24,}"): anywhere
#show regex("\\b[αK]σ\\b"): it => [#it.text.first()#sub[σ]]
#show " = ": "\u{a0}=\u{a0}"

#let small(body) = text(size: 8.5pt, fill: quiet, body)
#let shortened(name, most) = {
  let letters = name.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { letters.join() }
}

#set page(
  paper: "a4",
  margin: (left: 22mm, right: 15mm, top: 23mm, bottom: 21mm),
  header: grid(
    columns: (1fr, 1.6fr),
    column-gutter: 1em,
    align: (bottom, bottom + right),
    context if here().page() > 1 {
      small(shortened(data.title, 40) + linebreak() + shortened(data.head.reference, 45))
    },
    text(size: 8.5pt, fill: alarm, strong(data.cautions.map(array.first).dedup().join(" · "))),
  ),
  footer: context grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    small(data.imprint),
    small(data
      .page
      .replace("{page}", str(here().page()))
      .replace("{pages}", str(counter(page).final().first()))),
  ),
)

#let facts(it) = if it.rows != () { block(
  breakable: it.rows.flatten().sum(default: "").len() > 1000,
  table(
    columns: (38%, 1fr),
    stroke: none,
    inset: (left: 0pt, right: 8pt, y: 2.6pt),
    ..it.rows.map(((label, value)) => (text(fill: quiet, label), value)).flatten(),
  ),
) }

#let listing(it) = {
  let kinds = it.columns.clusters()
  let crowded = kinds.len() > 8 and "t" in kinds.slice(1)
  let head((kind, name)) = table.cell(fill: luma(240), context {
    // A long name wraps, and does not widen a column of short numbers.
    let wraps = kind in "nb" and measure(strong(name)).width > 6.5em.to-absolute()
    block(width: if not wraps { auto } else if crowded { 4.9em } else { 6em }, strong(name))
  })
  let cell((kind, value)) = table.cell(breakable: value.len() > 1500, {
    if kind in "bs" { strong(value) } else if kind == "t" and kinds.len() > 6 {
      show regex("\\S{12,}"): anywhere
      value
    } else { value }
  })
  set par(linebreaks: "optimized")
  set text(size: if crowded { 8pt } else { 9pt }, hyphenate: true, costs: (hyphenation: 1000%))
  // A short table stays on one page.
  let long = it.rows.len() > 6 or it.rows.flatten().sum(default: "").len() > 1500
  show: block.with(breakable: long)
  table(
    columns: kinds.map(kind => (w: 1fr, W: 1.7fr).at(kind, default: auto)),
    align: kinds.map(kind => if kind in "nb" { right } else { left }),
    stroke: (x, y) => (bottom: rule),
    inset: (x: if crowded { 3.5pt } else { 5pt }, y: 3.6pt),
    table.header(..kinds.zip(it.head).map(head)),
    ..it.rows.map(row => kinds.zip(row).map(cell)).flatten(),
  )
}

#let items(it) = (if it.numbered { enum } else { list })(
  spacing: 0.75em,
  ..it.items.map(((lead, rest)) => {
    if lead != "" { strong(lead) }
    if lead != "" and rest != "" { linebreak() }
    rest
  }),
)

#let chart(it) = grid.cell(colspan: if it.wide { 2 } else { 1 }, breakable: false, {
  set block(spacing: 0.5em)
  set par(spacing: 0.6em)
  block(strong(it.title))
  image(bytes(it.svg), format: "svg", alt: it.title)
  let key((swatch, name)) = box[#box(image(bytes(swatch), format: "svg"), baseline: 1pt) #name]
  if it.legend != () { par(text(size: 8.5pt, it.legend.map(key).join([#h(0.8em) ]))) }
  par(small(it.note))
})

#let picture((caption, svg)) = grid.cell(breakable: false, {
  image(bytes(svg), format: "svg", alt: caption, width: 100%, height: 42mm, fit: "contain")
  small(caption)
})

#let layouts = (
  Pictures: it => grid(columns: (1fr, 1fr, 1fr), gutter: 10pt, ..it.pictures.map(picture)),
  Facts: facts,
  Table: listing,
  Items: items,
  Paragraph: it => par(if it.quiet { small(it.text) } else if it.strong { strong(it.text) } else { it.text }),
  Charts: it => if it.charts != () {
    let drawn = it.charts.map(chart)
    block(above: 1.4em, grid(columns: (1fr, 1fr), column-gutter: 14pt, row-gutter: 12pt, ..drawn))
  },
)

#let head = data.head
#if head.lab != "" or head.address != "" or head.logo != none {
  let logo = if head.logo != none {
    // A logo keeps its shape, and is as large as 60 by 16 mm allow.
    let picture = image.with(bytes(head.logo), format: "svg", alt: head.lab)
    let tall = picture(height: 16mm)
    context if measure(tall).width > 60mm { picture(width: 60mm) } else { tall }
  }
  let lab = text(size: 12pt, strong(head.lab)) + linebreak() + small(head.address)
  block(width: 100%, inset: (bottom: 7pt), below: 1.2em, stroke: (bottom: 0.7pt), grid(
    columns: (auto, 1fr),
    column-gutter: 1em,
    align: (horizon, horizon + right),
    logo, lab,
  ))
}

#grid(
  columns: (1fr, auto),
  column-gutter: 1em,
  text(fill: quiet, data.kind), strong(head.reference),
)
#let title-size = if data.title.clusters().len() > 80 { 13pt } else { 19pt }
#block(above: 0.8em, below: 0.9em, text(size: title-size, strong(data.title)))
#data.summary

#head.facts.map(((label, value)) => text(fill: quiet, label) + "\u{a0}\u{a0}" + value).join([#h(1.2em) ])

#if data.cautions != () {
  block(width: 100%, above: 1em, inset: 7pt, stroke: 0.9pt + alarm, {
    set text(fill: alarm)
    data.cautions.map(((tag, sentence)) => strong(sentence)).join(linebreak())
  })
}

#let section(it) = {
  if it.heading != "" { heading(level: int(it.level), it.heading) }
  for part in it.blocks { layouts.at(part.type)(part) }
}

// The last section keeps the signatures company, so that nobody signs an otherwise empty page.
#for (index, it) in data.sections.enumerate(start: 1) {
  if index < data.sections.len() { section(it) } else {
    block(sticky: true, above: 1.6em, section(it))
  }
}

#heading(data.signatures)
#block(sticky: true, facts(data.closing.status))
#block(breakable: false, above: 1.4em, {
  let blank(caption, filled) = {
    block(width: 100%, below: 0pt, inset: (bottom: 3pt), stroke: (bottom: 0.5pt), filled)
    block(above: 3pt, small(caption))
  }
  let line((role, name)) = (
    pad(bottom: 1.2em, role),
    ..data.blanks.zip((name, "", "")).map(((caption, filled)) => blank(caption, filled)),
  )
  grid(
    columns: (auto, 4fr, 3fr, 2fr),
    column-gutter: 1.2em,
    row-gutter: 1.5em,
    align: bottom,
    ..data.closing.signers.map(line).flatten(),
  )
})
