// GPS recordings for examples/gpx-track, in Zurich's local time. A track runs through every change of the clocks.
import { pick, type Table } from "./generator.ts";

const HOUR = 3_600_000;

/** The clocks change at 01:00 UTC on the last Sundays of March and October. */
function clockChanges(year: number): number[] {
  return [2, 9].map((month) => Date.UTC(year, month, 31 - new Date(Date.UTC(year, month, 31)).getUTCDay(), 1));
}

function nextClockChange(instant: number): number {
  const year = new Date(instant).getUTCFullYear();
  return clockChanges(year).find((change) => change > instant) ?? clockChanges(year + 1)[0];
}

/** It is worked out from an instant, so it is never a time that the clocks skipped. */
function localTime(instant: number): string {
  const [spring, autumn] = clockChanges(new Date(instant).getUTCFullYear());
  const offset = instant >= spring && instant < autumn ? 2 * HOUR : HOUR;
  return new Date(instant + offset).toISOString().slice(0, 19).replace("T", " ");
}

const ACTIVITIES = ["Morning ride", "Evening walk", "Run & swim", "Zürichsee tour", "Commute, long way", "Hike"];

export const TRACK_POINTS: Table = {
  header: ["Track", "Lap", "Local time", "Latitude", "Longitude", "Elevation"],
  rows(random) {
    // Just before the change in spring, so that even a small file crosses it.
    let instant = Date.UTC(2027, 2, 28);
    let track = { number: 0, name: "", pointsLeft: 0 };
    let lap = { number: 0, pointsLeft: 0 };
    // In hundred-thousandths of a degree, and in decimetres.
    let point = { latitude: 0, longitude: 0, elevation: 0 };

    function startTrack(): void {
      const afterRest = instant + (12 + random(60)) * HOUR;
      instant = Math.max(instant, Math.min(afterRest, nextClockChange(instant) - HOUR / 2));
      const number = track.number + 1;
      track = { number, name: `${pick(random, ACTIVITIES)} ${number}`, pointsLeft: 2000 + random(4000) };
      lap = { number: 0, pointsLeft: 0 };
      point = {
        latitude: 4_620_000 + random(140_000),
        longitude: 650_000 + random(350_000),
        elevation: 4000 + random(12_000),
      };
    }

    return () => {
      if (track.pointsLeft === 0) startTrack();
      if (lap.pointsLeft === 0) lap = { number: lap.number + 1, pointsLeft: 200 + random(600) };
      track.pointsLeft--;
      lap.pointsLeft--;
      instant += 1000 * (1 + random(9));
      point.latitude += random(41) - 20;
      point.longitude += random(61) - 30;
      point.elevation += random(11) - 5;
      return [
        track.name,
        String(lap.number),
        localTime(instant),
        (point.latitude / 1e5).toFixed(5),
        (point.longitude / 1e5).toFixed(5),
        random(50) === 0 ? "" : (point.elevation / 10).toFixed(1),
      ];
    };
  },
};
