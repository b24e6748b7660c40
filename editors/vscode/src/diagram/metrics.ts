// The sizes of a diagram's parts and of its text, in pixels.

/** The height that one wire takes where it arrives, and one pin of an instance. */
export const ROW = 18;
export const PADDING = 10;
/** The part of an instance that holds its name and its module's. */
export const HEADER = 36;
export const PORT_HEIGHT = 22;
export const LOGIC_WIDTH = 20;
/** From a piece of logic to the body that it feeds. */
export const LOGIC_GAP = 16;
/** From a body to where the routes of its outputs start. */
export const STUB = 16;

// Layout runs where no text can be measured. The font is monospace, so a width is a count of
// characters times their advance, at the sizes that media/diagram.css gives.
const NAME_CHARACTER = 7.3;
const SMALL_CHARACTER = 6.1;
const LONGEST_TEXT = 40;

/** The text as it is drawn, which is cut off if it is long. */
export function shorten(text: string): string {
  if (text.length <= LONGEST_TEXT) return text;
  return `${text.slice(0, LONGEST_TEXT - 1)}…`;
}

export function nameWidth(text: string): number {
  return Math.ceil(shorten(text).length * NAME_CHARACTER);
}

/** The width of a label, a type or a pin's name. */
export function smallWidth(text: string): number {
  return Math.ceil(shorten(text).length * SMALL_CHARACTER);
}
