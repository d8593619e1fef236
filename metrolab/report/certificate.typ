// The layout of a certificate. Its content arrives as JSON; see model.py.
#let c = json(bytes(sys.inputs.content))
#let ink = rgb("#17365d")
#let alert = rgb("#a4161a")
#let quiet = luma(90)
#let hairline = 0.4pt + luma(190)

// The Chinese font has no bold face, so its outlines are thickened.
#let bold(words, fill: black) = {
  show regex("\p{Han}+"): set text(stroke: 0.025em + fill)
  text(fill: fill, weight: "bold", words)
}
// No line ends between a number and its unit.
#let tied(words) = words.replace(regex("(\d) (%|°C|K\b|min\b|[µm]m)"), found => found.captures.join("\u{a0}"))

#set document(
  title: c.title + " " + c.number,
  author: c.lab_name,
  date: datetime(year: c.date.at(0), month: c.date.at(1), day: c.date.at(2)),
)
#set text(font: c.fonts, size: 10.5pt, lang: c.language)
#for file in c.attachments {
  pdf.attach(file.name, bytes(file.data), relationship: "data", mime-type: file.mime_type, description: file.name)
}
#set par(spacing: 0.9em)
// A long serial number has no spaces to break at, and would run off the page.
#show regex("[!-~]{45,}"): word => word.text.clusters().chunks(5).map(part => box(part.join())).join()
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 27mm, bottom: 22mm),
  header: {
    set text(size: 9pt, fill: quiet)
    grid(
      columns: (1fr, auto),
      column-gutter: 1em,
      [#c.title #h(0.6em) #c.words.number],
      text(tracking: 0.8pt, bold(fill: alert, c.marks.join(" · "))),
    )
    v(-3pt)
    line(length: 100%, stroke: hairline)
  },
  footer: context {
    set text(size: 9pt, fill: quiet)
    let pages = c.words.page.replace("{pages}", str(counter(page).final().first()))
    // A very long name must not climb into the text.
    let name = if c.lab_name.clusters().len() > 110 { c.lab_name.clusters().slice(0, 110).join() + "…" } else { c.lab_name }
    grid(columns: (1fr, auto), gutter: 1em, name, pages.replace("{page}", str(counter(page).get().first())))
  },
  background: rotate(-50deg, text(size: 78pt, weight: "bold", fill: luma(244), c.marks.join(linebreak()))),
)
#set heading(numbering: "1")
#show heading: set text(size: 12.5pt, fill: ink)
#show heading: set block(above: 1.5em, below: 0.8em)

#let caption(words) = if words != "" {
  block(sticky: true, below: 0.6em, text(size: 9.5pt, style: if c.language == "zh" { "normal" } else { "italic" }, fill: quiet, words))
}

#let fields(items, gap: 0.75em, narrow: false) = grid(
  columns: (if narrow { 20mm } else { 42mm }, 1fr),
  row-gutter: gap,
  column-gutter: 2mm,
  ..items.map(((name, value)) => (text(fill: quiet, name), tied(value))).flatten(),
)

#let one-table(t, rows) = {
  let body = rows.len() - t.totals
  let cell(x, y, words) = {
    let shown = if x >= t.text_columns { words.replace(regex("(?m)^-"), "−") } else { words }
    // In a column of words, one long word must break too.
    show regex("[0-9A-Za-zÀ-ÿ]{17,}"): word => if t.text_columns < t.header.len() { word } else { word.text.clusters().chunks(4).map(part => box(part.join())).join() }
    if y >= body { bold(shown) } else { shown }
  }
  set text(size: 9.5pt, number-width: "tabular")
  table(
    // A column that takes its natural width must not hold words of any length.
    columns: if t.text_columns == t.header.len() {
      range(t.header.len()).map(x => if x == 0 { 1.4fr } else if rows.all(row => row.at(x).len() < 15) { auto } else { 1fr })
    } else {
      range(t.header.len()).map(x => if (x == 0) == (t.text_columns == 0) { auto } else { 1fr })
    },
    align: (x, y) => if x < t.text_columns { left } else { right },
    inset: (x, y) => (y: 3.4pt, right: 3pt, left: if x == 0 or t.text_columns == 0 { 3pt } else { 14pt }),
    stroke: (x, y) => (
      top: if y == 0 or y == 1 or (t.totals > 0 and y == body + 1) { 0.6pt + ink } else { hairline },
      bottom: 0.6pt + ink,
    ),
    table.header(..t.header.map(words => bold(fill: ink, words))),
    ..rows.enumerate().map(((y, row)) => row.enumerate().map(((x, words)) => cell(x, y, words))).flatten(),
  )
}

#let abreast(t, rows, banded: false) = {
  let length = if banded { 10 * calc.ceil(rows.len() / t.abreast / 10) } else { calc.ceil(rows.len() / t.abreast) }
  // Ten lines to a cell: easier on the eye, and a tenth of the cells to lay out.
  let bands(rows) = rows.chunks(10).map(band => range(t.header.len()).map(x => band.map(row => row.at(x)).join("\n")))
  grid(
    columns: (1fr,) * t.abreast,
    column-gutter: 6mm,
    ..rows.chunks(length).map(part => one-table(t, if banded { bands(part) } else { part })),
  )
}

#let tables(t) = {
  if t.abreast > 1 and t.rows.len() > 40 * t.abreast {
    // Page by page, so that the rows stay in reading order.
    caption(t.caption)
    for rows in t.rows.chunks(50 * t.abreast) { block(breakable: false, abreast(t, rows, banded: true)) }
  } else {
    block(breakable: t.rows.len() > 25 * t.abreast and t.abreast == 1, above: 1.2em, below: 1.2em, {
      caption(t.caption)
      abreast(t, t.rows)
    })
  }
}

#let show-content(item, last) = {
  if item.kind == "paragraph" {
    block(sticky: not last, par(tied(item.text)))
  } else if item.kind == "verdict" {
    block(width: 100%, breakable: false, inset: 8pt, stroke: 0.6pt + ink, {
      par(bold(item.text))
      par(text(size: 9.5pt, item.rule))
    })
  } else if item.kind == "bullets" {
    list(..item.items.map(tied))
  } else if item.kind == "fields" {
    fields(item.items, narrow: item.narrow)
  } else if item.kind == "table" {
    tables(item)
  } else {
    block(breakable: false, above: 1.2em, {
      caption(item.caption)
      image(bytes(item.svg), format: "svg", width: 100%, alt: item.caption)
    })
  }
}

// The cover.
#if c.logo == none { v(6mm) }
#align(center, {
  if c.logo != none { box(width: 70mm, height: 17mm, image(bytes(c.logo), width: 100%, height: 100%, fit: "contain", alt: c.lab_name)) }
  par(text(size: 17pt, fill: ink, c.lab_name))
  par(text(fill: quiet, c.lab_address))
  v(if c.logo == none { 10mm } else { 4mm })
  par(spacing: 5mm, text(size: 28pt, bold(fill: ink, c.title)))
  par(text(size: 12pt, c.words.number))
})
#v(5mm)
#for group in c.cover {
  line(length: 100%, stroke: hairline)
  block(inset: (x: 2mm, y: 1mm), text(size: 11.5pt, fields(group.items, gap: 0.9em)))
}
#line(length: 100%, stroke: hairline)
#v(1fr)
#block(breakable: false, sticky: true, below: 8mm, grid(
  columns: (1fr, 42mm),
  column-gutter: 12mm,
  align: horizon,
  grid(
    columns: (28mm, 1fr),
    rows: 14mm,
    align: bottom,
    inset: (bottom: 2pt, left: 2mm),
    ..c.signatures.map(((role, name, signed)) => (
      text(fill: quiet, role),
      grid.cell(stroke: (bottom: 0.5pt), [#name #h(1fr) #box(text(size: 8.5pt, fill: quiet, signed))]),
    )).flatten(),
  ),
  circle(radius: 21mm, stroke: (paint: luma(170), thickness: 0.5pt, dash: "dashed"), align(center + horizon, text(fill: quiet, c.words.seal))),
))
#block(breakable: false, text(size: 9pt, fill: quiet, c.statements.join(linebreak())))
#pagebreak()

#for section in c.sections {
  heading(bold(fill: ink, section.title))
  for (i, item) in section.content.enumerate() { show-content(item, i == section.content.len() - 1) }
}

#block(above: 2em, width: 100%, align(center, text(fill: quiet)[— #c.words.end —]))
