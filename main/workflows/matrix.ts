import { UserError } from '../errors/user-error.ts';
import { type Combination, expandMatrix } from '../model/matrix.ts';
import { isObject, type Json, type JsonObject, listOf, objectOf } from '../model/workflow.ts';
import { asText } from './templates.ts';

/** One job of a strategy. */
export interface Cell {
  /** `matrix` and `strategy` are the values of the expression contexts that have those names. */
  readonly matrix: JsonObject | null;
  readonly strategy: JsonObject;
  /** Added to the job's name to make it unique. It is empty if the job has no matrix. */
  readonly suffix: string;
}

/** GitHub's own limit. */
const MAX_JOBS = 256;
const MAX_COMBINATIONS = 2048;
const MAX_NAME_LENGTH = 60;

/** The jobs of an evaluated `strategy`. */
export function cellsOf(strategy: JsonObject): Cell[] {
  const combinations = strategy.matrix === undefined ? [undefined] : combinationsOf(strategy.matrix);
  const unique = uniqueNames();
  return combinations.map((combination, index) => ({
    matrix: combination?.matrix ?? null,
    strategy: {
      'fail-fast': asText(strategy['fail-fast']) !== 'false',
      'job-index': index,
      'job-total': combinations.length,
      'max-parallel': Math.max(1, Number(strategy['max-parallel']) || combinations.length),
    },
    suffix: combination ? unique(asName(combination.words.join('-')) || String(index + 1)) : '',
  }));
}

/** Makes a text safe as a builder's name, which is used in paths and URLs. */
export function asName(text: string): string {
  const name = text.replace(/[^\p{L}\p{N}_.+@]+/gu, '-').slice(0, MAX_NAME_LENGTH);
  return name.replace(/^[-.]+|[-.]+$/g, '');
}

/** Returns a function that makes names unique, ignoring case, by adding a number to each repeated name. */
export function uniqueNames(separator = '-'): (wanted: string) => string {
  // For each name that is taken, the last number that was added to it.
  const repeats = new Map<string, number>();
  return (wanted) => {
    let [name, repeat] = [wanted, repeats.get(wanted.toLowerCase()) ?? 1];
    while (repeats.has(name.toLowerCase())) name = `${wanted}${separator}${++repeat}`;
    repeats.set(name.toLowerCase(), 1).set(wanted.toLowerCase(), repeat);
    return name;
  };
}

function combinationsOf(matrix: Json): { matrix: JsonObject; words: string[] }[] {
  if (!isObject(matrix)) throw invalid('is not a mapping');
  const { include, exclude, ...written } = matrix;
  const axes = new Map(Object.entries(written).map(([axis, values]) => [axis, valuesOf(axis, values)]));
  const size = [...axes.values()].reduce((product, { length }) => product * length, 1);
  if (size > MAX_COMBINATIONS || listOf(include).length > MAX_JOBS || listOf(exclude).length > MAX_JOBS)
    throw tooLarge();
  const excluded = listOf(exclude).flatMap((entry) => excludedBy(objectOf(entry), axes));
  if (excluded.length > MAX_COMBINATIONS) throw tooLarge();
  if (axes.size === 0 && listOf(include).length === 0) throw invalid('has no values');

  // The farm's own matrices have only text, so each value goes through them as JSON.
  const cells = expandMatrix({
    axes,
    exclude: excluded,
    include: listOf(include).map((entry) => mapValues(objectOf(entry), encode)),
  });
  if (cells.length > MAX_JOBS) throw tooLarge();
  if (cells.length === 0) throw invalid('excludes all its jobs');
  return cells.map(({ values, suffixes }) => ({
    matrix: mapValues(values, decode),
    words: suffixes.map(decode).flatMap(wordsOf),
  }));
}

function valuesOf(axis: string, values: Json | undefined): string[] {
  if (!Array.isArray(values) || values.length === 0) throw invalid(`has no list of values for "${axis}"`);
  return listOf(values).map(encode);
}

/** An entry of `exclude` need only match a part of a value that is a mapping. */
function excludedBy(entry: JsonObject, axes: ReadonlyMap<string, readonly string[]>): Combination[] {
  const matching = Object.entries(entry).map(([axis, part]) => {
    const values = axes.get(axis);
    if (!values) throw invalid(`excludes "${axis}", which is not one of its keys`);
    return [axis, values.filter((value) => hasPart(decode(value), part))] as const;
  });
  return expandMatrix({ axes: new Map(matching), exclude: [], include: [] }).map(({ values }) => values);
}

function hasPart(value: Json | undefined, part: Json | undefined): boolean {
  if (isObject(part)) return Object.entries(part).every(([key, each]) => hasPart(objectOf(value)[key], each));
  return Array.isArray(part) ? encode(value) === encode(part) : asText(value) === asText(part);
}

function wordsOf(value: Json | undefined): string[] {
  if (typeof value !== 'object' || value === null) return [asText(value)];
  return isObject(value) && value.name !== undefined
    ? wordsOf(value.name)
    : Object.values(value).flatMap(wordsOf);
}

function mapValues<From, To>(
  entry: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(entry).map(([key, value]) => [key, map(value)]));
}

function encode(value: Json | undefined): string {
  return JSON.stringify(value ?? null);
}

function decode(json: string): Json {
  return JSON.parse(json) as Json;
}

function invalid(problem: string): UserError {
  return new UserError('invalid', `The matrix ${problem}.`);
}

function tooLarge(): UserError {
  return invalid(`has more than the limit of ${MAX_JOBS} jobs`);
}
