import { suggest } from '../errors/nearest-name.ts';
import { UserError } from '../errors/user-error.ts';
import type { BuilderDefinition, Properties, PropertyValue } from './farm.ts';
import { flag, integer } from './options.ts';
import type { Parameter } from './views/builds/builder.ts';

/** The value in the parameter's own type, or what is wrong with it. The command line gives only text. */
export function convert(
  parameter: Parameter,
  given: PropertyValue,
): { value: PropertyValue } | { error: string } {
  const { type, choices, min, max } = parameter;
  const text = String(given);
  if (type === 'text' || choices.includes(text)) return { value: text };
  if (type === 'choice')
    return { error: `${JSON.stringify(text)} is not one of its choices. ${suggest(text, choices)}` };
  const { data } = (type === 'integer' ? integer(min, max) : flag()).safeParse(given);
  if (data !== undefined) return { value: data };
  return {
    error: type === 'integer' ? `expected a whole number from ${min} to ${max}.` : 'expected true or false.',
  };
}

/** Checks and converts the properties that are parameters. Others pass as they are. */
export function withParameters(parameters: readonly Parameter[], given: Properties): Properties {
  const properties = { ...given };
  const errors = parameters.flatMap((parameter) => {
    const { name } = parameter;
    const value = Object.hasOwn(given, name) ? given[name] : undefined;
    if (value === undefined)
      return parameter.default === null ? `The parameter "${name}" has no default. Give it a value.` : [];
    const converted = convert(parameter, value);
    if ('error' in converted) return `The parameter "${name}": ${converted.error}`;
    properties[name] = converted.value;
    return [];
  });
  if (errors.length > 0) throw new UserError('invalid', [...new Set(errors)].join('\n'));
  return properties;
}

/** Any other property would override what farm.yaml sets, such as the program that a step runs. */
export function refuseUndeclared(builders: readonly BuilderDefinition[], given: Properties): void {
  for (const { name: builder, parameters } of builders) {
    const other = Object.keys(given).find((key) => !parameters.some(({ name }) => name === key));
    if (other === undefined) continue;
    throw new UserError(
      'forbidden',
      `Only an administrator may set ${JSON.stringify(other)}, since it is not among the parameters of ${builder}.`,
    );
  }
}

/** The defaults of parameters, which apply to scheduled builds too. */
export function defaultsOf(declared: readonly Parameter[]): Properties {
  return Object.fromEntries(
    declared.flatMap((each) => (each.default === null ? [] : [[each.name, each.default]])),
  );
}
