import { z } from 'zod';
import { messageOf } from '../../errors/user-error.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import type { WrittenStep } from '../../sdk/factory.ts';
import type { Path } from '../yaml/yaml-source.ts';
import { kindsIn } from './kinds.ts';
import type { Reader } from './reader.ts';
import { isMapping } from './schema-walk.ts';

const writtenSteps = z.array(z.record(z.string(), z.unknown()));

/** The steps that a builder's `factory` stands for. `path` leads to the builder. */
export function readFactory(reader: Reader, catalog: Catalog, factory: unknown, path: Path): WrittenStep[] {
  if (factory === undefined || factory === null) return [];
  const at = [...path, 'factory'];
  const kind = kindsIn(catalog).factory;
  const errorsBefore = reader.issues.length;
  const entry = reader.readTyped(kind, typeof factory === 'string' ? { type: factory } : factory, at);
  // The steps would only repeat the factory's errors.
  if (!entry || reader.issues.length > errorsBefore) return [];
  try {
    const steps = writtenSteps.safeParse(entry.type.steps(entry.options)).data;
    if (steps?.length) return steps;
    reader.report(at, 'the factory gives no list of steps');
  } catch (error) {
    reader.report(at, `the factory failed: ${messageOf(error)}`);
  }
  return [];
}

/** A builder's steps: its factory's, then its own. Errors in them will point at where each came from. */
export function allSteps(reader: Reader, catalog: Catalog, name: string, builder: unknown): unknown[] {
  const path = ['builders', name];
  const { factory = null, steps = null } = isMapping(builder) ? builder : {};
  const own: unknown[] = Array.isArray(steps) ? steps : [];
  if (factory === null && steps === null)
    reader.report(path, '"steps" is missing. Add it, or a "factory"', 'key');

  const made = readFactory(reader, catalog, factory, path);
  const origins = [
    ...made.map(({ type }) => (type === 'checkout' ? ['factory', 'checkout'] : ['factory'])),
    ...own.map((_, index) => ['steps', index]),
  ];
  if (made.length > 0)
    reader.redirectSteps(
      name,
      origins.map((origin) => [...path, ...origin]),
    );
  return [...made, ...own];
}
