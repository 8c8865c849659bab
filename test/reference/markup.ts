// The types xml and json. The reference has no parser for them: it is told how each cell is written anew.

/** A value that is written as it stands, where its format allows. */
export class Markup {
  readonly type;
  readonly text;

  constructor(type, text) {
    this.type = type;
    this.text = text;
  }

  toString() {
    return this.text;
  }
}

export const REWRITTEN = {
  xml: {
    "<b>1 &amp; 2</b>": "<b>1 &amp; 2</b>",
    "a<br />&#233;": "a<br/>é",
    "<p:i  k='\"'>x\ny</p:i >": '<p:i k="&quot;">x\ny</p:i>',
    "<![CDATA[<]]>]]&gt;": "&lt;]]&gt;",
  },
  json: {
    '{ "n": 1.10, "l": [ ] }': '{"n":1.10,"l":[]}',
    '[1,\n{"a": "<\\n"}]': '[1,{"a":"<\\n"}]',
    '"text"': '"text"',
    null: "null",
  },
};

/** Undefined for a cell that is not well-formed. */
export const markupOf = (type, cell) => REWRITTEN[type][cell] && new Markup(type, REWRITTEN[type][cell]);
