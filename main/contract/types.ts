import type { z } from 'zod';
import type { Contract, Schemas } from './contract.ts';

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

/** The paths that take a method, such as `/builders/:name` for `GET`. */
export type Path<Method extends string, R = Route> = R extends `${Method} ${infer Found}` ? Found : never;

type Has<R extends Route, Part extends keyof Schemas> = [Schema<R, Part>] extends [never] ? false : true;

/** A list repeats its parameter, and null leaves it out. A cursor is the `next` of a page, which is text. */
type QueryValue<Name, Value> = (Name extends 'cursor' ? string : Value | readonly Value[]) | null;

type QueryOf<Given, Read> = { readonly [Name in keyof Given]: QueryValue<Name, Read[Name & keyof Read]> };

export type Query<R extends Route> =
  Has<R, 'query'> extends true
    ? QueryOf<z.input<Schema<R, 'query'>>, Parsed<R, 'query'>>
    : Record<string, never>;

export type Body<R extends Route> =
  Has<R, 'body'> extends true ? z.input<Schema<R, 'body'>> : Record<string, never>;

/** A field that may be left out unless something in it is required. */
export type Field<Name extends string, Value> =
  Record<string, never> extends Value ? Partial<Record<Name, Value>> : Record<Name, Value>;

/** What a client fills into a route's URL. */
export type UrlInput<R extends Route> = Field<
  'params',
  Has<R, 'params'> extends true ? Parsed<R, 'params'> : Record<string, never>
> &
  Field<'query', Query<R>>;

/** An argument that may be left out unless something in it is required. */
export type Argument<Value> = Record<string, never> extends Value ? [input?: Value] : [input: Value];

/** Any route's `UrlInput`, for the code that writes URLs. */
export interface AnyUrlInput {
  readonly params?: Record<string, string | number>;
  readonly query?: Record<string, string | number | readonly (string | number)[] | null | undefined>;
}
