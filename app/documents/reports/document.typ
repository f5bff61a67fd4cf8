// Lays a document out by ДСТУ 3008:2015. `pdf.py` passes it as JSON, so no text is ever markup.

#let data = json(bytes(sys.inputs.data))
#let indent = data.indent * 1mm
#let font = "Liberation Serif"
#let leading = if data.is_compact { 0.15em } else { 0.6em } // the latter is Word's spacing of 1.5
#let single = 0.05em

#set document(title: data.title, author: if data.author == "" { () } else { data.author })
#set text(
  font: font,
  size: data.text_pt * 1pt,
  lang: data.language,
  hyphenate: false,
  ligatures: false,
  top-edge: 0.89em,
  bottom-edge: -0.22em,
)
#set par(leading: leading, spacing: calc.max(leading, 0.4em))
#set block(spacing: leading)
#set sub(typographic: false, size: 0.7em, baseline: 0.2em)
#set super(typographic: false, size: 0.7em, baseline: -0.38em)
#set page(
  paper: "a4",
  margin: data.margins.keys().map(side => (side, data.margins.at(side) * 1mm)).to-dict(),
  header: context if here().page() > 1 or data.cover == none {
    align(right, text(12pt, counter(page).display()))
  },
  footer: context if here().page() > 1 or data.cover == none { align(right, text(8pt, data.imprint)) },
  background: context if data.frames != () {
    image(bytes(data.frames.at(calc.min(here().page() - 1, 1))), format: "svg")
  },
)

// Lets a name that is longer than its line break anywhere.
#let (long, very-long) = (regex("[^ ]{12,}"), regex("[^ ]{40,}"))
#let breaking(body, words: very-long) = {
  show words: word => word.text.clusters().map(box).join()
  body
}

// Keeps a unit on one line, since «л/с» would otherwise break after its slash.
#let unit = regex("[1a-zа-я³².]{1,4}/[a-zа-яі(·)]{1,9}")
#let whole-units(body) = {
  show unit: box
  body
}

#let styles = (
  plain: body => body,
  bold: text.with(weight: "bold"),
  italic: text.with(style: "italic"),
  sub: sub,
  sup: super,
)
#let rich(spans) = if type(spans) == str { spans } else {
  spans.map(((body, style)) => styles.at(style)(body)).join()
}

#let in-math(body, ..style) = text(font: (font, "Libertinus Serif"), ..style, body)
#let formula(row) = {
  for (kind, first, ..rest) in row {
    if kind == "word" {
      in-math(first)
    } else if kind == "variable" {
      let letter = in-math(first, style: "italic")
      if rest.at(0) == "" { letter } else { math.attach(letter, b: in-math(rest.at(0))) }
    } else if kind == "power" {
      math.attach(formula(first), t: formula(rest.at(0)))
    } else if kind == "root" {
      math.sqrt(formula(first))
    } else if kind == "fraction" {
      math.frac(formula(first), formula(rest.at(0)))
    } else {
      $(#formula(first))$.body
    }
  }
}

#show heading: set text(size: data.text_pt * 1pt)
#show heading.where(level: 1): it => block(
  width: 100%,
  above: 2.2em,
  below: 1.3em,
  sticky: true,
  align(center, upper(it.body)),
)
#show heading.where(level: 2): it => block(above: 1.2em, below: 0.8em, sticky: true)[
  #h(indent)#breaking(it.body)
]
#show outline.entry.where(level: 1): set block(above: leading)
#show figure: set block(above: 0.8em, below: 0.9em)
#set figure(gap: 0.3em)

#let justified(body, ..options) = whole-units(breaking(par(justify: true, ..options, body)))
#let prose = justified.with(first-line-indent: (amount: indent, all: true))
#let hanging(mark, body) = grid(columns: (indent, 1fr), mark, justified(body))
#let caption(item) = {
  set par(leading: 0.2em)
  breaking([#item.label — #rich(item.caption)])
}

#let table-of(item) = {
  let margin = (x: data.cell_margin * 1mm, y: 0.6mm)
  let cell(column, spans) = if column.is_tight { breaking(rich(spans), words: long) } else { rich(spans) }
  let head(spans) = table.cell(align: center + horizon, inset: margin, whole-units(rich(spans)))
  let body = {
    set text(size: item.size_pt * 1pt)
    set par(leading: single)
    set table.cell(breakable: false)
    table(
      columns: item.columns.map(column => column.width_mm * 1mm),
      align: item.columns.map(column => horizon + if column.is_text { left } else { right }),
      inset: item.columns.map(column => (
        ..margin,
        (if column.is_text { "left" } else { "right" }): column.inset_mm * 1mm,
      )),
      stroke: 0.5pt,
      table.header(..item.head.map(head)),
      ..for row in item.rows { item.columns.zip(row).map(pair => cell(..pair)) },
    )
  }
  if item.continued != "" { pagebreak(weak: true) }
  let title = if item.continued == "" { caption(item) } else { item.continued }
  block(above: 1.2em, below: 0.4em, sticky: true, h(indent) + title)
  block(above: 0em, below: 1.2em, breakable: false, body)
}

#let keeping(item) = (breakable: not item.is_short, sticky: item.is_short and item.has_legend)
#let equation-of(item) = block(above: 0.8em, below: 0.8em, ..keeping(item), grid(
  columns: (1fr, data.equation_number * 1mm),
  align: (center + horizon, right + horizon),
  row-gutter: 0.7em,
  ..item
    .lines
    .enumerate(start: 1)
    .map(((count, line)) => (
      math.equation(block: true, formula(line)),
      if count == item.lines.len() [(#item.number)],
    ))
    .flatten(),
))

#if data.cover != none {
  let cover = data.cover
  for line in cover.institution { align(center, breaking(line)) }
  v(3fr)
  align(center, text(18pt, weight: "bold", upper(cover.kind)))
  v(0.6em)
  align(center, text(16pt, breaking(cover.subject)))
  v(0.6em)
  for line in cover.details { align(center, breaking(line)) }
  v(2fr)
  pad(left: 55mm, grid(
    columns: (auto, 32mm, 1fr),
    column-gutter: 3mm,
    row-gutter: 1.6em,
    ..cover
      .signatures
      .map(((role, name)) => (
        role,
        box(width: 100%, height: 1em, stroke: (bottom: 0.5pt)),
        breaking(name, words: long),
      ))
      .flatten(),
  ))
  v(3fr)
  align(center, breaking(cover.foot))
  if data.frames != () { v(45mm) } // the title block's room
  pagebreak()
  outline(title: cover.contents, indent: 6mm)
}

#for item in data.blocks {
  let kind = item.kind
  if kind == "heading" {
    if item.starts_page { pagebreak(weak: true) }
    heading(level: item.level, (item.number + " " + item.text).trim())
  } else if kind == "equation" {
    equation-of(item)
  } else if kind == "table" {
    table-of(item)
  } else if kind == "figure" {
    figure(
      image(bytes(item.svg), format: "svg", alt: item.description),
      caption: caption(item),
      numbering: none,
    )
  } else if kind == "lead" {
    block(sticky: true, width: 100%, prose(rich(item.text)))
  } else if kind == "item" {
    prose([–#h(0.5em)#rich(item.text)])
  } else if kind == "legend" {
    hanging(item.text.at(0).at(0).trim(), rich(item.text.slice(1)))
  } else if kind == "more_legend" {
    hanging(none, rich(item.text))
  } else if kind in ("finding", "reference") {
    counter(kind).step()
    prose([#context counter(kind).display("1.") #rich(item.text)])
  } else {
    prose(rich(item.text))
  }
}

// Word's contents get these page numbers, until Word updates them.
#context [#metadata(query(heading.where(outlined: true)).map(it => it.location().page())) <pages>]
