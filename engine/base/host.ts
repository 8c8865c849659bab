// What the engine needs from the program around it. It touches no file and no network itself.

/** Where a mapping, and the files that it names, are read from. */
export interface MappingFiles {
  /** The address of `name` as the file at `from` means it. Throws a RowtreeError if it may not be named from there. */
  resolve(name: string, from: string): string;
  /** The whole file, or undefined if there is none. One of more than `maxBytes` may be cut off after that many + 1. */
  read(uri: string, maxBytes: number): Promise<Uint8Array | undefined>;
  /** The addresses of the files called `name` in the subfolders beside the file at `beside`, if the store can search. */
  search?(name: string, beside: string): Promise<string[]>;
}

/** Takes one output. The engine reuses a chunk's memory once `write` has settled, and never overlaps two calls. */
export interface Sink {
  write(chunk: Uint8Array): Promise<void>;
  /** This output is complete. The conversion can still fail, so nothing may be published yet. */
  end(): Promise<void>;
}

/** Synchronous, because rows are sorted and walked again with nothing awaited. A method may throw to stop the work. */
export interface TempFile {
  append(bytes: Uint8Array): void;
  /** Fills all of `target`. */
  read(target: Uint8Array, position: number): void;
  /** Frees the space. */
  close(): void;
}

export interface TempStorage {
  create(): TempFile;
  /** How many more bytes it can take, if it knows. */
  freeBytes?(): number;
}

/** A user's function from a cell's text to the text that the field goes on with. Throwing makes the value bad. */
export type Adapter = (text: string) => string | number | bigint | boolean | null | undefined;

export type Adapters = Readonly<Record<string, Adapter>>;
