// Calls to the server. Addresses are relative, so each has the token that the page's own address has.
import type { AnswerOf, Calls, ChosenFile, ConversionEvent, Failure, FileKind, RequestOf } from "../protocol.ts";

export class CallError extends Error {
  readonly hint: string | undefined;

  constructor({ message, hint }: Pick<Failure, "message" | "hint">) {
    super(message);
    this.hint = hint;
  }
}

async function post(path: string, body: BodyInit, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(`api/${path}`, { method: "POST", body, signal }).catch((error: unknown) => {
    if (signal?.aborted) throw error;
    const hint = "If rowtree edit has ended, copy the mapping's text before you close this page.";
    throw new CallError({ message: "the editor's server does not answer", hint });
  });
  if (!response.ok) throw new CallError(await response.json());
  return response;
}

export async function call<Name extends keyof Calls>(
  name: Name,
  request: RequestOf<Name>,
  signal?: AbortSignal,
): Promise<AnswerOf<Name>> {
  return (await post(name, JSON.stringify(request), signal)).json();
}

export async function upload(kind: FileKind, file: File): Promise<ChosenFile> {
  const query = new URLSearchParams({ kind, name: file.webkitRelativePath || file.name });
  return (await post(`upload?${query}`, file)).json();
}

export async function convert(
  text: string,
  signal: AbortSignal,
  onEvent: (event: ConversionEvent) => void,
): Promise<void> {
  const { body } = await post("convert", JSON.stringify({ text }), signal);
  const reader = (body as ReadableStream<BufferSource>).pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) onEvent(JSON.parse(line));
  }
}
