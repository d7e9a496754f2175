// How each kind of block is set. Every string comes from JSON, and is shown as it is.
#import "formulas.typ": formula

#let ink = rgb("#1f2933")
#let muted = rgb("#52606d")
#let rule = rgb("#d0d6dd")
#let wash = rgb("#f3f6f9")
#let accent = rgb("#0b5c94")
#let tones = (better: rgb("#0a6b53"), worse: rgb("#a8330a"), met: rgb("#0a6b53"), "not met": rgb("#a8330a"), "not demonstrated": rgb("#8a5600"))
#let margin = 19mm

// Typst files the semibold face under a family of its own.
#let fallbacks = ("DejaVu Sans", "STIX Two Math")
#let heavy = (font: ("IBM Plex Sans SmBld", ..fallbacks), weight: 600)

#let flag(item, key) = item.at(key, default: false) == true
#let kicker(words) = text(size: 0.8em, ..heavy, tracking: 0.05em, fill: accent, upper(words))

#let run(item) = {
  let body = if item.at("formula", default: none) != none {
    math.equation(alt: item.text, formula(item.formula))
  } else if flag(item, "code") or flag(item, "math") { raw(item.text) } else { item.text }
  if flag(item, "emph") { body = emph(body) }
  if flag(item, "strong") { body = strong(body) }
  if flag(item, "quiet") { body = text(size: 0.86em, fill: muted)[(#body)] }
  let target = item.at("href", default: "")
  if target.starts-with(regex("https?://|mailto:")) { link(target, text(fill: accent, body)) } else { body }
}

#let runs(items) = items.map(run).join()

#let caption(item) = if item.at("label", default: "") + item.caption != "" {
  set text(size: 0.92em)
  if "label" in item { text(..heavy, fill: accent, item.label) + h(0.6em) }
  item.caption
}

#let aside(body, fill: wash, edge: rule) = block(
  width: 100%, fill: fill, stroke: (left: 2pt + edge), inset: (x: 0.9em, y: 0.7em), body,
)

#let caution-box(body) = aside(body, fill: rgb("#fdf5e6"), edge: rgb("#c77c00"))

#let note(item) = if item.kind == "finding" {
  aside(text(size: 1.1em, runs(item.runs)), edge: accent)
} else if item.kind == "caution" {
  caution-box[*Caution.* #runs(item.runs)]
} else { aside(runs(item.runs)) }

#let listing(item) = {
  let nested(pairs) = {
    let entries = ()
    for (line, depth) in pairs {
      if depth <= pairs.first().last() { entries.push((line, ())) } else { entries.last().at(1).push((line, depth)) }
    }
    let kind = if flag(item, "ordered") { enum } else { list }
    kind(..entries.map(((line, inner)) => [#runs(line)#if inner != () { nested(inner) }]))
  }
  nested(item.items.zip(item.depths))
}

#let equation(item) = block(width: 100%, fill: wash, inset: 0.9em, breakable: false, {
  if item.formula == none { raw(item.latex) } else {
    let drawn = math.equation(alt: item.latex, math.display(formula(item.formula)))
    layout(space => {
      set text(size: calc.min(1, 0.98 * space.width / calc.max(measure(drawn).width, 1pt)) * 1em)
      align(center, box(inset: (y: 0.3em), text(top-edge: "bounds", bottom-edge: "bounds", drawn)))
    })
  }
  caption(item)
})

// A tall figure floats to where it fits, so that the text fills the page before it.
#let picture(item) = context {
  let width = page.width - 2 * margin
  let height = measure(image(item.image, width: width)).height
  let whole = block(width: 100%, breakable: false, above: 1.5em, below: 1.5em, {
    block(below: 0.7em, caption(item))
    align(center, image(item.image, width: width * calc.min(1, 19cm / height), alt: item.alt))
  })
  if height > 10cm { place(auto, float: true, align(left, whole)) } else { whole }
}

#let tabulate(item) = block(above: 1.5em, below: 1.5em, breakable: item.rows.len() > 8, {
  block(sticky: true, below: 0.6em, caption(item))
  set text(size: 0.86em * item.scale)
  set par(leading: 0.5em)
  let rows = item.rows
  if flag(item, "total") and rows != () { rows.at(-1) = rows.last().map(strong) }
  table(
    columns: item.widths.map(width => width * 1fr),
    inset: item.indents.map(indent => (left: (0.5 + indent) * 1em, right: 0.5em, y: 0.42em)),
    align: item.numeric.map(numeric => if numeric { right } else { left }),
    stroke: (x: none, top: none, bottom: 0.4pt + rule),
    table.header(..item.headers.map(header => table.cell(align: bottom, strong(header))), table.hline(stroke: 0.8pt + ink)),
    ..rows.flatten(),
  )
  if item.all_rows != "" {
    block(above: 0.6em, text(fill: muted)[The first #rows.len() of #item.all_rows rows. The web pages have the rest.])
  }
})

#let verdict(item) = if item.verdict + item.requirement != "" {
  let word = if item.verdict == "" { "required" } else { item.verdict }
  text(..heavy, fill: tones.at(word, default: ink), upper(word.first()) + word.slice(1) + ": ")
  item.requirement
}

#let cards(items) = grid(
  columns: (1fr,) * if items.len() == 4 { 2 } else { calc.min(3, items.len()) }, gutter: 0.6em, inset: 0.75em, stroke: 0.5pt + rule,
  ..items.map(item => {
    set text(size: 0.86em)
    set par(leading: 0.5em, spacing: 0.75em)
    par(text(fill: muted, item.label))
    par[#text(size: 1.85em, ..heavy, item.value) #box(item.unit)]
    if item.range != "" { par[#item.range #if item.range_label != "" { text(fill: muted)[(#item.range_label)] }] }
    verdict(item)
  }),
)

// The summary's headlines, a line each.
#let scorecard(groups) = {
  set text(size: 0.9em)
  set par(leading: 0.45em)
  let changes = groups.any(group => group.items.any(item => item.change != ""))
  let columns = if changes { (2.7fr, 1.2fr, 1.75fr, 1.9fr) } else { (2.6fr, 1.3fr, 2.1fr) }
  let line(item) = (
    [#item.label#if verdict(item) != none [ \ #text(size: 0.92em, verdict(item))]],
    [#text(size: 1.15em, ..heavy, item.value) #box(text(size: 0.92em, item.unit))],
    [#item.range #if item.range_label != "" { box(text(size: 0.86em, fill: muted)[(#item.range_label)]) }],
    text(size: 0.92em, fill: tones.at(item.trend, default: muted), item.change),
  ).slice(0, columns.len())
  for group in groups {
    block(breakable: group.items.len() > 6, above: 1.3em, {
      block(below: 0.6em, kicker(group.label))
      if group.at("finding", default: "") != "" { block(below: 0.6em, group.finding) }
      table(
        columns: columns, inset: (left: 0pt, right: 0.6em, y: 0.4em), align: horizon, stroke: (x, y) => (y: 0.4pt + rule),
        ..group.items.map(line).flatten(),
      )
    })
  }
}

#let show-block(item, outlined: true) = {
  let kind = item.type
  if kind == "heading" { heading(level: item.level, outlined: outlined, item.text) }
  else if kind == "paragraph" and flag(item, "small") { block(text(size: 0.84em, fill: muted, runs(item.runs))) }
  else if kind == "paragraph" { par[#runs(item.runs)] }
  else if kind == "list" { listing(item) }
  else if kind == "note" { note(item) }
  else if kind == "code" { aside(raw(item.text, block: true)) }
  else if kind == "equation" { equation(item) }
  else if kind == "figure" { picture(item) }
  else if kind == "table" { tabulate(item) }
  else if kind == "headlines" and item.groups.any(group => group.label != "") { scorecard(item.groups) }
  else if kind == "headlines" { for group in item.groups { cards(group.items) } }
  else if kind == "commentary" {
    aside(fill: none, edge: muted, { block(below: 0.7em, sticky: true, kicker("Analyst’s commentary")); item.blocks.map(show-block).join() })
  } else { panic("There is no layout for a block of type " + kind) }
}
