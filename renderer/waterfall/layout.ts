import { type Card, cardsOf, endOf } from './cards.ts';
import { groupNotes, groupPushes, type NoteGroup, type Push } from './groups.ts';
import { assignLanes, type Lane, type Span } from './lanes.ts';
import { phasesOf, phasesOfCard, type Phase } from './phases.ts';
import { placeMarks, type AxisOptions, type Mark, type TimeAxis } from './time-axis.ts';
import type { Timeline } from './use-timeline.ts';

export const BUILD_HEADER_HEIGHT = 26;
/** The second line of a header, which names the branch. */
const BRANCH_HEIGHT = 16;
export const MIN_SEGMENT_HEIGHT = 22;
export const TEXT_LINE_HEIGHT = 16;
const CHANGE_HEIGHT = 62;
const NOTE_HEIGHT = 20;
/** Left free above each box, so that boxes which meet in time do not touch. */
const GAP = 8;

interface Box {
  top: number;
  height: number;
}

export type Segment = Phase & { height: number };

export interface BuildBox extends Box, Lane, Card {
  headerHeight: number;
  /** The steps of a build, or the builds of a matrix, newest first. With the header they fill the box. */
  segments: Segment[];
}

export type PushBox = Box & { changes: Push };
export type NoteBox = Box & { notes: NoteGroup };

export interface WaterfallLayout extends Omit<TimeAxis, 'yOf'> {
  pushes: PushBox[];
  notes: NoteBox[];
  /** Newest first within each column. */
  builds: BuildBox[];
}

/** Something to draw: the marks that it needs on the axis, and its box once they are placed. */
interface Shape<Placed> {
  marks: Mark[];
  place: (yOf: TimeAxis['yOf']) => Placed;
}

export function layOut(
  { builds, changes, notes }: Timeline,
  now: number,
  options: AxisOptions = {},
  matrices: ReadonlyMap<string, string> = new Map(),
): WaterfallLayout {
  // The master's clock may be ahead of the page's.
  const starts = builds.flatMap((build) => [build.startedAt, ...phasesOf(build).map(({ since }) => since)]);
  const present = starts.reduce((latest, time) => Math.max(latest, Date.parse(time)), now);

  const cards = cardsOf(builds, matrices);
  const buildShapes = [...new Set(cards.map(({ column }) => column))].flatMap((column) => {
    const spans = cards.filter((card) => card.column === column).map((card) => spanOf(card, present));
    return assignLanes(spans)
      .toReversed()
      .map((span) => buildShape(span, phasesOfCard(span, (options.zoom ?? 0) < 0)));
  });
  const pushShapes = groupPushes(changes).map((push) =>
    momentShape(push[0].receivedAt, CHANGE_HEIGHT, { changes: push }),
  );
  const noteShapes = groupNotes(notes).map((group) =>
    momentShape(group[0].time, NOTE_HEIGHT, { notes: group }),
  );

  const marks = [...buildShapes, ...pushShapes, ...noteShapes].flatMap((shape) => shape.marks);
  const { yOf, ...axis } = placeMarks(marks, present, options);
  return {
    ...axis,
    builds: buildShapes.map((shape) => shape.place(yOf)),
    pushes: pushShapes.map((shape) => shape.place(yOf)),
    notes: noteShapes.map((shape) => shape.place(yOf)),
  };
}

function spanOf(card: Card, now: number): Span & Card {
  const [start, end] = [Date.parse(card.build.startedAt), endOf(card)];
  return { ...card, start, end: Math.max(start, end ? Date.parse(end) : now) };
}

function buildShape({ start, end, ...card }: Span & Lane & Card, phases: Phase[]): Shape<BuildBox> {
  const head: Mark = { time: end, opens: 1 };
  const headerHeight = BUILD_HEADER_HEIGHT + (card.build.branch === null ? 0 : BRANCH_HEIGHT);
  const headRoom = GAP + headerHeight;

  let foot = head;
  const feet = phases.map((phase, index) => {
    // Steps are timed by the worker's clock, so keep them in order and inside their build.
    const since = index === phases.length - 1 ? start : Date.parse(phase.since);
    const distance =
      MIN_SEGMENT_HEIGHT +
      (phase.lines + (phase.logs.length > 0 ? 1 : 0)) * TEXT_LINE_HEIGHT +
      (index === 0 ? headRoom : 0);
    foot = { time: Math.max(start, Math.min(since, foot.time)), below: { mark: foot, distance } };
    return { phase, mark: foot };
  });
  const close: Mark = { time: start, opens: -1, below: { mark: head, distance: headRoom } };

  return {
    marks: [head, ...feet.map(({ mark }) => mark), close],
    place(yOf) {
      const top = yOf(head) + GAP;
      let edge = top + headerHeight;
      const segments = feet.map(({ phase, mark }) => {
        const height = yOf(mark) - edge;
        edge += height;
        return { ...phase, height };
      });
      return { ...card, headerHeight, top, height: yOf(close) - top, segments };
    },
  };
}

/** A box for something that took no time. */
function momentShape<Content>(time: string, height: number, content: Content): Shape<Box & Content> {
  const head: Mark = { time: Date.parse(time) };
  const foot: Mark = { time: head.time, below: { mark: head, distance: GAP + height } };
  return { marks: [head, foot], place: (yOf) => ({ ...content, top: yOf(head) + GAP, height }) };
}
