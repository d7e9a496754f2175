// The director's brief: the summary alone.
#import "page.typ": *

#let brief = json("brief.json")
#show: dressed.with("Brief", size: brief.size * 1pt)

#grid(
  columns: (1fr, auto), column-gutter: 2em,
  {
    block(below: 1em, kicker((report.organisation, "Brief").filter(words => words != "").join(" · ")))
    heading(level: 1, report.program)
  },
  if report.logo_file != "" { image(report.logo_file, height: 12mm, alt: "Logo") },
)
#block(above: 0.9em, text(fill: muted, (brief.subtitle, ..report.signatures).filter(words => words != "").join(" · ")))
#for item in brief.blocks { show-block(item) }
