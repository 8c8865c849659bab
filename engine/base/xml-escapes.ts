// What stands for a character in XML, so that a parser gives back each value exactly.

export const XML_TEXT_ESCAPES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  "\r": "&#13;",
};

/** For a value in double quotes. */
export const XML_ATTRIBUTE_ESCAPES: Readonly<Record<string, string>> = {
  ...XML_TEXT_ESCAPES,
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
};
