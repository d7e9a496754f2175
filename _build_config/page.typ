// What the report and the brief share: the type, and what stands around every page.
#import "blocks.typ": *

#let report = json("report.json")
#let name = "Reliability and cost report"
#let banner = if report.banner != "" { align(center, text(size: 7.5pt, ..heavy, tracking: 0.05em, report.banner)) }
#let correction = if report.correction != "" { caution-box(report.correction) }

#let dressed(title, size: 9.6pt, body) = {
  set document(title: report.program + ": " + title, author: report.organisation)
  set text(font: ("IBM Plex Sans", ..fallbacks), size: size, fill: ink, lang: "en", ligatures: false)
  set par(leading: 0.68em, spacing: 1.05em)
  set list(spacing: 0.8em, marker: text(fill: accent)[•])
  set enum(spacing: 0.8em)
  set strong(delta: 0)
  show strong: set text(..heavy)
  set page(
    paper: if report.paper == "letter" { "us-letter" } else { "a4" },
    margin: (x: margin, top: if correction == none { 21mm } else { 32mm }, bottom: 23mm),
    header-ascent: 5mm,
    header: {
      set text(size: 7.5pt)
      set block(spacing: 0.7em)
      banner
      correction
    },
    footer: context {
      set text(size: 7.5pt, fill: muted)
      block(below: 0.9em, grid(
        columns: (1fr, auto), column-gutter: 2em,
        [#report.program · #report.edition · #report.inputs],
        [Page #counter(page).display() of #counter(page).final().first()],
      ))
      banner
    },
  )
  show math.equation: set text(font: ("STIX Two Math", ..fallbacks), size: 1.1em)
  show heading: set text(..heavy)
  show heading.where(level: 1): it => block(below: 0.9em, text(size: 1.45em, it.body))
  show heading.where(level: 2): it => block(above: 1.6em, below: 0.75em, sticky: true, text(size: 1.05em, it.body))
  show heading.where(level: 3): it => block(above: 1.4em, below: 0.75em, sticky: true, text(size: 1.03em, it.body))
  body
}
