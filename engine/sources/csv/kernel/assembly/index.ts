// AssemblyScript, compiled to ../binary.ts by `npm run kernel`.

export { scan } from "./scan";
