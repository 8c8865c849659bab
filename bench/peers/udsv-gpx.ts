// examples/gpx-track, by hand. Each point is rendered as it is read, and waits for the bounds that come first.
import { DECLARATION, flush, HeldOutput, readRows, useByteStrings, write } from "./streaming.ts";
import { bad, startOfDay, xmlText } from "./values.ts";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const LOCAL_TIME = /^\d{4}-\d\d-\d\d (?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/;
/** At most 15 digits, so that floats compare as the exact values do. Zero has no sign, so the cell can be copied. */
const DECIMAL = /^(?:-(?=.*[1-9]))?(?:0|[1-9]\d{0,4})(?:\.\d{1,10})?$/;

/** Checks one coordinate, and keeps its least and greatest values as they were spelled. */
class Bounds {
  minText = "";
  maxText = "";
  private min = Infinity;
  private max = -Infinity;
  private readonly limit: number;

  constructor(limit: number) {
    this.limit = limit;
  }

  add(cell: string): void {
    const value = DECIMAL.test(cell) ? Number(cell) : bad(cell);
    if (Math.abs(value) > this.limit) bad(cell);
    if (value < this.min) {
      this.min = value;
      this.minText = cell;
    }
    if (value > this.max) {
      this.max = value;
      this.maxText = cell;
    }
  }
}

const ZURICH = new Intl.DateTimeFormat("en-US", { timeZone: "Europe/Zurich", timeZoneName: "longOffset" });

/** In whole hours, as Zurich's offsets have been since 1894. */
function offsetAt(instant: number): number {
  const text = ZURICH.format(instant);
  return Number(/GMT\+(\d\d):00$/.exec(text)?.[1] ?? bad(text));
}

/** The clocks change on the hour, so the date and the offset are worked out once for each run of rows in one hour. */
function readHour(cell: string): { key: string; prefix: string; offset: string } {
  const [date, hour] = [cell.slice(0, 10), cell.slice(11, 13)];
  const local = startOfDay(date) + Number(hour) * HOUR;
  // An hour that occurs twice fits both offsets, and takes the earlier. One that was skipped fits neither.
  const offset = [offsetAt(local - DAY), offsetAt(local + DAY)].find((each) => offsetAt(local - each * HOUR) === each);
  return { key: cell.slice(0, 13), prefix: `${date}T${hour}`, offset: `+0${offset ?? bad(cell)}:00` };
}

const tracks = new HeldOutput();
const latitudes = new Bounds(90);
const longitudes = new Bounds(180);
let hour = { key: "", prefix: "", offset: "" };
let earliest = { cell: "", time: "" };
let trackCount = 0;
let currentTrack: string | undefined;
let currentLap: string | undefined;

function readTime(cell: string): string {
  if (!LOCAL_TIME.test(cell)) bad(cell);
  if (cell.slice(0, 13) !== hour.key) hour = readHour(cell);
  const time = hour.prefix + cell.slice(13) + hour.offset;
  // Since a repeated hour is always read as the earlier one, the cells sort as their instants do.
  if (earliest.cell === "" || cell < earliest.cell) earliest = { cell, time };
  return time;
}

function addPoint([track, lap, localTime, latitude, longitude, elevation]: string[]): void {
  if (track !== currentTrack) {
    if (trackCount++ > 0) tracks.add("    </trkseg>\n  </trk>\n");
    const nameXml = track && `    <name>${xmlText(track)}</name>\n`;
    tracks.add(`  <trk>\n${nameXml}    <number>${trackCount}</number>\n    <trkseg>\n`);
  } else if (lap !== currentLap) {
    tracks.add("    </trkseg>\n    <trkseg>\n");
  }
  currentTrack = track;
  currentLap = lap;

  latitudes.add(latitude);
  longitudes.add(longitude);
  if (elevation !== "" && !DECIMAL.test(elevation)) bad(elevation);
  const elevationXml = elevation && `        <ele>${elevation}</ele>\n`;
  const timeXml = localTime && `        <time>${readTime(localTime)}</time>\n`;
  const ending = elevation === "" && localTime === "" ? '"/>\n' : `">\n${elevationXml}${timeXml}      </trkpt>\n`;
  tracks.add(`      <trkpt lat="${latitude}" lon="${longitude}${ending}`);
}

useByteStrings();
readRows(() => addPoint);
if (trackCount === 0) bad("the file has no points");

const earliestXml = earliest.time && `    <time>${earliest.time}</time>\n`;
write(`${DECLARATION}<gpx xmlns="http://www.topografix.com/GPX/1/1" version="1.1" creator="rowtree">
  <metadata>
${earliestXml}    <bounds minlat="${latitudes.minText}" minlon="${longitudes.minText}" maxlat="${latitudes.maxText}" maxlon="${longitudes.maxText}"/>
  </metadata>\n`);
tracks.release();
write("    </trkseg>\n  </trk>\n</gpx>\n");
flush();
