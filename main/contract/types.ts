import type { z } from 'zod';
import type { contract } from './contract.ts';

type Contract = typeof contract;

/** What the contract holds for one route. */
export interface Schemas {
  readonly params?: z.ZodObject;
  readonly query?: z.ZodObject;
  /** A request with no body counts as `{}`. */
  readonly body?: z.ZodType;
  /** A schema for JSON, or else a media type. */
  readonly answer: z.ZodType | string;
}

/** A method and a path, such as `GET /builders/:name`. */
export type Route = keyof Contract;

export type JsonRoute = { [R in Route]: Contract[R]['answer'] extends string ? never : R }[Route];

type Schema<R extends Route, Part extends keyof Schemas> = R extends Route
  ? Contract[R] extends Record<Part, infer Found>
    ? Found
    : never
  : never;

/** A part of a request as its handler gets it, with the defaults filled in. */
export type Parsed<R extends Route, Part extends keyof Schemas> = z.output<Schema<R, Part>>;

export type Answer<R extends Route> = Parsed<R, 'answer'>;
