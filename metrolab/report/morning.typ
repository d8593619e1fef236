// The layout of the morning report. Its content arrives as JSON; see morning.py.
#let c = json(bytes(sys.inputs.content))
#let ink = rgb("#17365d")
#let alert = rgb("#a4161a")

#set document(title: "Morning report")
#set text(font: c.fonts, size: 9.5pt, lang: "en")
#show heading: set text(size: 12pt, fill: ink)
#show regex("[!-~]{45,}"): word => word.text.clusters().chunks(5).map(part => box(part.join())).join()
#set table(stroke: (x, y) => (bottom: 0.4pt + luma(190)), inset: (x: 4pt, y: 3.5pt))
// Always one page: after a troubled night it grows longer than A4, since no fault may be left out.
#set page(width: 210mm, height: auto, margin: 15mm)

#let head(..names) = table.header(..names.pos().map(name => text(fill: ink, weight: "bold", name)))
#let outcome(words) = strong(text(fill: if words.match(regex("^(pass|complete)")) == none { alert } else { black }, words))

#let body = {
  text(size: 18pt, fill: ink, weight: "bold")[Morning report: #c.headline]
  for note in c.notes { par(text(fill: alert, note)) }
  table(
    columns: (auto, 5fr, 2fr, 6fr),
    head("No.", "Job", "Outcome", ""),
    ..c.jobs.map(((number, job, words, details)) => (number, job, outcome(words), details)).flatten(),
  )
  heading[Temperature]
  if c.svg == "" [The room was not logged.] else { image(bytes(c.svg), format: "svg", width: 100%) }
  heading[Faults, retakes, pauses and breaks]
  if c.incidents == () [There was none.] else {
    set text(size: 8.5pt)
    table(columns: (auto, auto, auto, 1fr), head("Time", "Job", "Kind", ""), ..c.incidents.flatten())
  }
}
#context block(height: calc.max(267mm, measure(body, width: 180mm).height), body)
