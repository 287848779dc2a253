import type { Field, Section, Shape } from '../../main/model/views/shape.ts';

/** For each section of farm.yaml, and each type of step, worker and so on: its options, and their choices. */
export function optionNames(sections: Section[]): [string, string[]][] {
  const types = new Map<string, string[]>();

  const namesOfFields = (fields: Field[], at: string): string[] =>
    fields.flatMap(({ key, shape }) => namesIn(shape, `${at}.${key}`));

  function namesIn(shape: Shape, at: string): string[] {
    switch (shape.kind) {
      case 'choice':
        return [at, ...shape.values.map((value) => `${at}=${value}`)];
      case 'list':
        return namesIn(shape.item, at);
      case 'map':
        return [at, ...namesIn(shape.value, `${at}.*`)];
      case 'either':
        return shape.options.flatMap((option) => namesIn(option, at));
      case 'group':
        return [at, ...namesOfFields(shape.fields, at)];
      case 'typed':
        for (const { name, fields } of shape.types)
          types.set(`${shape.noun} ${name}`, namesOfFields(fields, ''));
        return [at];
      default:
        return [at];
    }
  }

  const ofSections = sections.map(({ key, shape }): [string, string[]] => [
    `section ${key}`,
    namesIn(shape, ''),
  ]);
  return [...ofSections, ...types];
}
