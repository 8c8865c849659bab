export { type ErrorKind, InputError, MappingError, type MappingFault, RowtreeError } from "../engine/base/errors.ts";
export type { Format } from "../engine/base/formats.ts";
export type { Adapter, Adapters } from "../engine/base/host.ts";
export type { Report } from "../engine/base/report.ts";
export { type ConvertOptions, convert } from "./convert.ts";
export type { Input } from "./input.ts";
export { type LoadMappingOptions, loadMapping, type Mapping, type MappingSource } from "./mapping.ts";
export type { Output } from "./output/destinations.ts";
export { type UnmarshalOptions, unmarshal } from "./unmarshal.ts";
