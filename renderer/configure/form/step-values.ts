import type { TypedShape } from '../../../main/model/views/shape.ts';
import { asMapping, isScalar, type Mapping, readFlag } from './values.ts';

/** A step's options. A command alone stands for a shell step. */
export function inLongForm({ shorthand }: TypedShape, step: unknown): Mapping {
  return shorthand && isScalar(step) ? { [shorthand]: step } : asMapping(step);
}

/** What to write for a changed step. One that was a command alone stays so, until it gets another option. */
export function likeBefore({ shorthand }: TypedShape, before: unknown, changed: Mapping): unknown {
  const alone = shorthand && Object.keys(changed).join() === shorthand ? changed[shorthand] : undefined;

  return isScalar(before) && isScalar(alone) ? alone : changed;
}

/** In a strict builder, a step whose failure fails the build halts it by default. */
export function withStrictDefaults(shape: TypedShape, step: Mapping): TypedShape {
  const types = shape.types.map(({ fields, ...type }) => {
    const isOn = (flag: string): boolean =>
      readFlag(step[flag] ?? fields.find(({ key }) => key === flag)?.default) === true;
    const halts = isOn('flunkOnFailure') || isOn('flunkOnWarnings');
    return {
      ...type,
      fields: fields.map((field) =>
        halts && field.key === 'haltOnFailure' ? { ...field, default: true } : field,
      ),
    };
  });
  return { ...shape, types };
}
