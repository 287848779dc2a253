import { expect, test } from 'vitest';
import { parseDefinition } from './stored-definition.ts';

const stepOf = (step: object) => parseDefinition(JSON.stringify({ steps: [step] })).steps[0];

test.for([
  ['checkout', {}, { checksOut: [null], triggers: [], awaits: [] }],
  ['checkout', { repository: 2024 }, { checksOut: ['2024'] }],
  ['trigger', { schedulers: 'kids' }, { checksOut: [], triggers: ['kids'], awaits: [] }],
  ['trigger', { schedulers: ['a', 'b'], waitForFinish: 'yes' }, { awaits: ['a', 'b'] }],
  ['shell', { command: 'make' }, { checksOut: [], triggers: [], awaits: [] }],
] as const)('a %s step of format 1 with the options %j gets its traits', ([type, options, traits]) => {
  expect(stepOf({ type, options })).toMatchObject(traits);
});

test('a step that was stored with its traits keeps them, whatever its type is called', () => {
  const step = { type: 'checkout', options: {}, checksOut: [], triggers: ['kids'], awaits: [] };
  expect(stepOf(step)).toEqual(step);
});
