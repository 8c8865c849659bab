// Which of a mapping's outputs a caller gets.
import Negotiator from "negotiator";
import type { Format } from "../../engine/base/formats.ts";
import { FORMATS } from "../../engine/base/formats.ts";
import type { OutputSettings } from "../../engine/language/definition.ts";
import { Refusal } from "./problems.ts";
import type { HttpRequest } from "./request.ts";

/** Each format's own type comes first. */
const MEDIA_TYPES: Record<Format, string[]> = {
  xml: ["application/xml", "text/xml"],
  json: ["application/json"],
  jsonl: ["application/x-ndjson", "application/jsonl", "application/jsonlines"],
};

export interface Representation {
  format: Format;
  contentType: string;
  gzip: boolean;
}

export function notAcceptable(message: string, hint: string | undefined): Refusal {
  return new Refusal(406, "NOT_ACCEPTABLE", message, hint ?? "Accept another format.");
}

/** The best first, and at least one. Where the caller does not mind, the mapping's order decides. */
export function acceptedBy({ headers }: HttpRequest, output: OutputSettings): Representation[] {
  const negotiator = new Negotiator({
    headers: { accept: headers.get("accept") || "*/*", "accept-encoding": headers.get("accept-encoding") },
  });
  const gzip = output.gzip && negotiator.encoding(["gzip", "identity"]) === "gzip";
  const formats = [...new Set([...output.formats, ...FORMATS])];
  const offer = (format: Format, type: string): [string, Format] => {
    return [`${type}; charset=${format === "xml" ? output.encoding.toLowerCase() : "utf-8"}`, format];
  };
  // Other names come last, so that `application/xml;q=0, */*` does not get XML as text/xml.
  const offers = new Map([
    ...formats.map((format) => offer(format, MEDIA_TYPES[format][0])),
    ...formats.flatMap((format) => MEDIA_TYPES[format].slice(1).map((type) => offer(format, type))),
  ]);
  const accepted = negotiator.mediaTypes([...offers.keys()]);
  if (accepted.length === 0) {
    const own = [...offers.keys()].slice(0, formats.length);
    throw notAcceptable("the Accept header allows no format that is offered", `Accept one of: ${own.join(", ")}.`);
  }
  return accepted.map((contentType) => ({ format: offers.get(contentType) as Format, contentType, gzip }));
}
