const PAINT = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-opacity",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
];
const FONT = ["fill", "fill-opacity", "font-family", "font-size", "font-style", "font-weight", "text-anchor"];

/** The picture as a file that needs no style sheet, in the colours that it has on screen. */
export function standalone(svg: SVGSVGElement): string {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  const shapes = "rect, path, circle, text";
  const copies = copy.querySelectorAll(shapes);
  svg.querySelectorAll(shapes).forEach((shape, index) => {
    const style = getComputedStyle(shape);
    for (const property of shape.localName === "text" ? FONT : PAINT) {
      copies[index]?.setAttribute(property, style.getPropertyValue(property));
    }
  });
  for (const target of copy.querySelectorAll(".reach")) target.remove();
  for (const group of copy.querySelectorAll("g")) {
    for (const name of group.getAttributeNames()) if (/^(data-|tabindex|role)/.test(name)) group.removeAttribute(name);
  }
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(copy)}\n`;
}
