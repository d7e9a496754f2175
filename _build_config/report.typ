// The PDF: cover, summary, contents, chapters.
#import "page.typ": *

#show: dressed.with(name)
#show outline.entry.where(level: 1): it => block(above: 0.9em, strong(it))
#set outline.entry(fill: repeat(gap: 0.25em, text(fill: rule)[.]))

#page(header: banner, footer: banner, {
  if report.logo_file != "" { image(report.logo_file, height: 18mm, alt: "Logo") }
  block(text(size: 1.2em, kicker(report.organisation)))
  v(2fr)
  line(length: 22mm, stroke: 3pt + accent)
  block(above: 1.8em, { set par(leading: 0.4em); text(size: 30pt, ..heavy, report.program) })
  block(above: 1.8em, text(size: 17pt, name))
  block(above: 1.3em, text(size: 12pt, fill: muted)[#report.edition · #report.inputs])
  block(above: 2em, text(size: 12pt, correction))
  v(3fr)
  for signature in report.signatures { block(above: 0.8em, text(size: 10.5pt, signature)) }
})

#let (summary, ..chapters) = json("pages.json")
#heading(level: 1, "Summary")
#block(above: 0.6em, text(fill: muted, summary.subtitle))
#for item in summary.blocks { show-block(item, outlined: false) }

#pagebreak()
#{ set par(leading: 0.55em); outline(title: "Contents", depth: 2, indent: 1.5em) }

#for entry in chapters {
  pagebreak(weak: true)
  heading(level: 1)[#text(fill: accent, entry.number)#h(0.6em)#entry.title]
  if entry.subtitle != "" { block(text(size: 1.1em, fill: muted, entry.subtitle)) }
  for item in entry.blocks { show-block(item, outlined: entry.name != "audit" and entry.notebook != "") }
}
