// The layout of the morning report. Its content arrives as JSON; see morning.py.
#let c = json(bytes(sys.inputs.content))
#let ink = rgb("#17365d")
#let alert = rgb("#a4161a")

#set document(title: c.words.title)
#set text(font: c.fonts, size: 9.5pt, lang: c.language)
#show heading: set text(size: 12pt, fill: ink)
#show regex("[!-~]{45,}"): word => word.text.clusters().chunks(5).map(part => box(part.join())).join()
#set table(stroke: (x, y) => (bottom: 0.4pt + luma(190)), inset: (x: 4pt, y: 3.5pt))
// Always one page: after a troubled night it grows longer than A4, since no fault may be left out.
#set page(width: 210mm, height: auto, margin: 15mm)

#let head(..names) = table.header(..names.pos().map(name => text(fill: ink, weight: "bold", name)))
#let outcome(words, went-well) = strong(text(fill: if went-well { black } else { alert }, words))

#let body = {
  text(size: 18pt, fill: ink, weight: "bold")[#c.headline]
  for note in c.notes { par(text(fill: alert, note)) }
  table(
    columns: (auto, 5fr, 2fr, 6fr),
    head(c.words.number, c.words.job, c.words.outcome, ""),
    ..c.jobs.map(((number, job, words, details, went-well)) => (number, job, outcome(words, went-well), details)).flatten(),
  )
  heading(c.words.temperature)
  if c.svg == "" [#c.words.not_logged] else { image(bytes(c.svg), format: "svg", width: 100%) }
  heading(c.words.incidents)
  if c.incidents == () [#c.words.no_incident] else {
    set text(size: 8.5pt)
    table(columns: (auto, auto, auto, 1fr), head(c.words.time, c.words.job, c.words.incident_kind, ""), ..c.incidents.flatten())
  }
}
#context block(height: calc.max(267mm, measure(body, width: 180mm).height), body)
