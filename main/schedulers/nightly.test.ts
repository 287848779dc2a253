import { describe, expect, test } from 'vitest';
import { QueueHarness, farmOf } from '../queue/queue-harness.fixture.ts';
import { inCalendarWords } from './calendar.ts';

const config = (options: object): string =>
  farmOf(
    { x: {} },
    { schedulers: { night: { type: 'nightly', builders: ['x'], timeZone: 'UTC', ...options } } },
  );
const times = (harness: QueueHarness): string[] => harness.sets().map(({ at }) => at.slice(5, 16));

// 4 January 2027 is a Monday.
test.for([
  [{}, '2027-01-04T13:00Z'],
  [{ minute: '*' }, '2027-01-04T12:01Z'],
  [{ hour: 3 }, '2027-01-05T03:00Z'],
  [{ hour: [6, 14], minute: 23, month: '*' }, '2027-01-04T14:23Z'],
  [{ hour: 6, dayOfWeek: 0 }, '2027-01-11T06:00Z'],
  [{ hour: 6, dayOfWeek: 6 }, '2027-01-10T06:00Z'],
  [{ hour: 6, dayOfWeek: ['Saturday', 'thu'] }, '2027-01-07T06:00Z'],
  [{ hour: 6, dayOfWeek: 'fri', dayOfMonth: 6 }, '2027-01-06T06:00Z'],
  [{ hour: 12, dayOfMonth: 29, month: 2 }, '2028-02-29T12:00Z'],
  [{ cron: '30 2 * * 0' }, '2027-01-10T02:30Z'],
  [{ hour: 3, timeZone: 'Asia/Kolkata' }, '2027-01-04T21:30Z'],
] as const)('%j next runs at %s', async ([options, next]) => {
  const harness = await QueueHarness.open(config(options), { now: '2027-01-04T12:00Z' });
  expect(harness.schedulers.status('night').nextRun).toBe(Date.parse(next));
});

test.for([
  [{ dayOfMonth: 30, month: 2 }, 'no date fits'],
  [{ cron: '0 3 * * *', hour: 3 }, 'not both'],
  [{ cron: '03:00' }, 'expected five cron fields'],
  [{ cron: '0 0 3 * * *' }, 'expected five cron fields'],
  [{ cron: '0 25 * * *' }, 'cannot be the hour'],
  [{ cron: '0 3 0 * *' }, 'cannot be the day of the month'],
  [{ cron: '@often' }, 'expected five cron fields'],
  [{ dayOfWeek: 7 }, 'from 0 to 6'],
  [{ timeZone: 'Mars/Olympus' }, 'expected a time zone'],
] as const)('%j is refused', async ([options, message]) => {
  await expect(QueueHarness.open(config(options))).rejects.toThrow(message);
});

test.for([
  [{}, 'Every hour at :00'],
  [{ hour: [3], timeZone: 'UTC' }, 'Every day at 03:00 (UTC)'],
  [{ hour: [6, 8], minute: [23], dayOfWeek: [0] }, 'Every Monday at 06:23 and 08:23'],
  [{ dayOfMonth: [24] }, 'On the schedule "0 * 24 * *"'],
])('%j reads "%s"', ([calendar, words]) => {
  expect(inCalendarWords(calendar)).toBe(words);
});

describe('when the clocks change', () => {
  const inNewYork = (options: object, now: string) =>
    QueueHarness.open(config({ timeZone: 'America/New_York', ...options }), { now });

  test('02:30 on the night that they go forward gives one build, when they do', async () => {
    const harness = await inNewYork({ hour: 2, minute: 30 }, '2027-03-13T12:00Z');
    harness.waitUntil('2027-03-15T12:00Z');
    expect(times(harness)).toEqual(['03-14T07:00', '03-15T06:30']);
  });

  test('01:30 on the night that they go back gives one build', async () => {
    const harness = await inNewYork({ hour: 1, minute: 30 }, '2027-11-06T12:00Z');
    harness.waitUntil('2027-11-08T12:00Z');
    expect(times(harness)).toEqual(['11-07T05:30', '11-08T06:30']);
  });

  test.for([
    [{ hour: [2, 14] }, '2027-03-14', ['07:00', '18:00']],
    [{ hour: [1, 14] }, '2027-11-07', ['05:00', '19:00']],
    [{ hour: 2, minute: [0, 30] }, '2027-03-14', ['07:00']],
    [{ hour: 1, minute: [0, 30] }, '2027-11-07', ['05:00', '05:30']],
  ] as const)('so do several times of day, as %j on %s', async ([options, day, expected]) => {
    const harness = await inNewYork(options, `${day}T03:00Z`);
    harness.waitUntil(`${day}T23:00Z`);
    expect(times(harness).map((time) => time.slice(6))).toEqual(expected);
  });

  test.for([
    ['had', '2027-11-07T05:45Z', '11-07T05:30'],
    ['missed', '2027-11-07T05:15Z', '11-07T06:10'],
  ])(
    'a restart in the repeated hour adds no second build to one that it %s',
    async ([, stoppedAt, builtAt]) => {
      const harness = await inNewYork({ hour: 1, minute: 30 }, '2027-11-07T04:00Z');
      harness.waitUntil(stoppedAt);
      harness.restart('2027-11-07T06:10Z');
      harness.waitUntil('2027-11-07T12:00Z');
      expect(times(harness)).toEqual([builtAt]);
    },
  );

  test.for(['2027-03-14', '2027-11-07'])(
    'an hourly schedule builds once in each real hour of %s',
    async (day) => {
      const harness = await inNewYork({ minute: 15 }, `${day}T04:00Z`);
      harness.waitUntil(`${day}T09:00Z`);
      expect(times(harness).map((time) => time.slice(6))).toEqual([
        '04:15',
        '05:15',
        '06:15',
        '07:15',
        '08:15',
      ]);
    },
  );
});

test('three slots that pass while the master is not running give one build when it starts', async () => {
  const harness = await QueueHarness.open(config({ hour: 3 }), { now: '2027-01-04T12:00Z' });
  harness.restart('2027-01-07T09:00Z');
  harness.waitUntil('2027-01-08T09:00Z');
  expect(times(harness)).toEqual(['01-07T09:00', '01-08T03:00']);
});

test('a slot that passes while the machine sleeps is built within half a minute of waking', async () => {
  const harness = await QueueHarness.open(config({ hour: 3 }), { now: '2027-01-04T12:00Z' });
  harness.clock.sleepUntil('2027-01-05T08:00Z');
  harness.wait(30);
  expect(times(harness)).toEqual(['01-05T08:00']);
});

test('a new schedule replaces the slot of the old one', async () => {
  const harness = await QueueHarness.open(config({ hour: 13 }), { now: '2027-01-04T12:00Z' });
  await harness.configure(config({ hour: 14 }));
  harness.waitUntil('2027-01-04T15:00Z');
  expect(times(harness)).toEqual(['01-04T14:00']);
});

test('onlyIfChanged waits for an important change on its branch, and remembers it over a restart', async () => {
  const harness = await QueueHarness.open(
    config({ branch: 'stable', onlyIfChanged: true, importantFiles: '*.c' }),
  );
  harness.commit('other');
  harness.commit('docs', { branch: 'stable', files: ['a.md'] });
  harness.wait(3600);
  harness.commit('code', { branch: 'stable' });
  harness.restart();
  harness.wait(3 * 3600);
  expect(harness.sets()).toMatchObject([
    { at: '2027-01-04T14:00Z', branch: 'stable', changes: ['docs', 'code'] },
  ]);
});
