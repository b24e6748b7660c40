// Turns the picture on screen into an SVG file.
//
// On screen, its colours come from a style sheet and from the editor's theme. A file has neither,
// so each shape gets the values that it has now as attributes of its own.

const SHAPES = "rect, path, circle, text";
const SHAPE_PROPERTIES = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-opacity",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
];
const TEXT_PROPERTIES = [
  "fill",
  "fill-opacity",
  "font-family",
  "font-size",
  "font-style",
  "font-weight",
  "text-anchor",
];

export function standalone(svg: SVGSVGElement): string {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  copyStyles(svg, copy);
  removeInteraction(copy);
  const xml = new XMLSerializer().serializeToString(copy);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${xml}\n`;
}

/** Only the original is in the page, so only its shapes have styles to read. */
function copyStyles(original: SVGSVGElement, copy: SVGSVGElement): void {
  const copiedShapes = copy.querySelectorAll(SHAPES);
  for (const [index, shape] of original.querySelectorAll(SHAPES).entries()) {
    const style = getComputedStyle(shape);
    const properties = shape.localName === "text" ? TEXT_PROPERTIES : SHAPE_PROPERTIES;
    for (const property of properties) {
      copiedShapes[index]?.setAttribute(property, style.getPropertyValue(property));
    }
  }
}

/** Removes what serves only the pointer and the keyboard. */
function removeInteraction(svg: SVGSVGElement): void {
  for (const pointerTarget of svg.querySelectorAll(".reach")) pointerTarget.remove();
  for (const group of svg.querySelectorAll("g")) {
    for (const name of group.getAttributeNames()) {
      if (/^(data-|tabindex|role)/.test(name)) group.removeAttribute(name);
    }
  }
}
