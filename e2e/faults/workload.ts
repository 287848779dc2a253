import { join } from 'node:path';
import type { TestFarm } from '../support/farm.ts';
import { TestRepository } from '../support/git-repository.ts';
import type { Sshd } from '../support/sshd.ts';

const LINES = 3000;
const BURSTS = 3;

/** The steps of each builder that print, and whose logs can therefore be checked. */
export const PRINTING_STEPS = {
  locked: ['one', 'two', 'three', 'four'],
  parent: ['make', 'after'],
  child: ['verify'],
  source: ['read'],
  cached: ['verify'],
  shared: ['after'],
  base: ['work'],
  locking: ['work'],
  fragile: ['work'],
  joining: ['work'],
};

/** A diamond: each builder with those that it needs. Forcing `joining` brings in the others. */
export const GRAPH: Record<string, string[]> = {
  base: [],
  locking: ['base'],
  fragile: ['base'],
  joining: ['locking', 'fragile'],
};

/** While the home has this file, `fragile` fails in the sets whose property `graph` has this value. */
export const breakageFile = (graph: number | string): string => `broken-${graph}`;

/** It marks its start, and holds real file locks while it prints, so that the kernel judges the farm's locks. */
const STEP_SCRIPT = `
folder=$(dirname "$0")
echo "$1" >> "$folder/starts"
case $2 in
  pair) exec 8> "$folder/pair-1"; flock -n 8 || { exec 8> "$folder/pair-2"; flock -n 8; } ;;
  single) exec 8> "$folder/single"; flock -n 8 ;;
esac || echo "$1 exceeded the lock $2" >> "$folder/violations"
for burst in $(seq ${BURSTS}); do
  seq -f "$1 $burst %g" ${LINES}
  sleep 0.05
done
`;

export const SPLIT_FILES = ['a.t', 'b.t', 'c.t', 'd.t', 'e.t', 'f.t'];

/** Each file is one test, which marks its start and leaves a file for the upload. */
const BATCH_SCRIPT = `
set -e
label=$1; shift
echo "1..$#"
for file; do
  echo "$label $file" >> "$(dirname "$0")/split-starts"
  sleep 0.2
  echo "$label" > "$label-$file.out"
  echo "ok - $file"
done
`;

export function expectedOutput(label: string): string {
  const burst = (number: number) =>
    Array.from({ length: LINES }, (_, line) => `${label} ${number} ${line + 1}\n`).join('');
  return Array.from({ length: BURSTS }, (_, index) => burst(index + 1)).join('');
}

/** Writes the steps' script and a repository, and gives a function for farm.yaml. Its versions differ in what a reload applies. */
export async function prepareWorkload(farm: TestFarm, sshd: Sshd, ports: Record<string, number>) {
  await farm.write('step.sh', STEP_SCRIPT);
  await farm.write('batch.sh', BATCH_SCRIPT);
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({ file: 'source\n' });
  const print = (name: string, lock = 'none') =>
    `sh ${join(farm.home, 'step.sh')} %(buildername)s-%(buildnumber)s-${name} ${lock}`;
  const workers = Object.keys(ports);
  const access = { type: 'ssh', identityFile: sshd.identityFile, hostKey: sshd.fingerprint };

  /** It hands on its label as an output and as an artifact, and prints the labels that it was handed. */
  function graphBuilder(name: string, lock?: string, lastSteps: object[] = []) {
    const needs = GRAPH[name];
    const received = needs.map(
      (need) => `echo %(${need})s && cat ${need}.label && cksum ${need}.data | cmp - ${need}.sum`,
    );
    const receiving = [
      { type: 'download', from: 'needs' },
      { name: 'received', command: received.join(' && ') },
    ];
    const made = `head -c 300000 /dev/urandom > ${name}.data && cksum ${name}.data > ${name}.sum`;
    const label = `echo %(buildername)s-%(buildnumber)s > ${name}.label`;
    return {
      needs: needs.length > 0 ? needs : undefined,
      outputs: [name],
      locks: lock ? [lock] : [],
      steps: [
        ...(needs.length > 0 ? receiving : []),
        { name: 'work', command: `${print('work', lock)}; ${made} && ${label}` },
        { type: 'setProperty', property: name, command: `cat ${name}.label` },
        { type: 'upload', src: `${name}.*` },
        ...lastSteps,
      ],
    };
  }

  const builders = {
    base: graphBuilder('base'),
    locking: graphBuilder('locking', 'pair'),
    // It fails after its upload, so that there are outputs and artifacts that nobody may get.
    fragile: graphBuilder('fragile', undefined, [
      { name: 'break', command: `test ! -e ${join(farm.home, breakageFile('%(graph)s'))}` },
    ]),
    joining: graphBuilder('joining'),
    locked: {
      locks: ['pair'],
      steps: [
        { name: 'one', command: print('one', 'pair') },
        { name: 'two', command: print('two', 'pair') },
        { name: 'three', command: print('three', 'single'), locks: [{ lock: 'single', mode: 'exclusive' }] },
        { name: 'four', command: print('four', 'pair'), alwaysRun: true },
      ],
    },
    parent: {
      steps: [
        { name: 'make', command: `${print('make')}; head -c 300000 /dev/urandom > data; cksum data > sum` },
        { type: 'upload', src: ['data', 'sum'] },
        { type: 'trigger', schedulers: 'children', waitForFinish: true },
        { name: 'after', command: print('after', 'single'), locks: ['single'] },
      ],
    },
    // Each build reads all of the mirror, and so meets whatever damage it has.
    source: {
      steps: [
        { type: 'checkout', mode: 'clobber' },
        { name: 'read', command: `${print('read')}; grep -qx source file` },
      ],
    },
    // It passes only with the whole of what one build of its variant made, and then spoils its own copy.
    cached: {
      steps: [
        {
          name: 'install',
          command:
            'rm -rf deps && mkdir deps && cd deps && echo %(variant)s > variant && ln -s variant link && ' +
            'seq 20000 | split -l 1000 && head -c 300000 /dev/urandom > data && sums=$(cksum *) && echo "$sums" > .sums',
          cache: { paths: 'deps' },
        },
        {
          name: 'verify',
          command: `${print('verify')}; cd deps && cksum * | cmp - .sums && grep -qx %(variant)s link && : > data && : > extra`,
        },
      ],
    },
    shared: {
      locks: ['pair'],
      steps: [
        { name: 'make', command: `rm -f ./*.out && touch ${SPLIT_FILES.join(' ')}` },
        {
          type: 'test',
          split: { files: '*.t' },
          command: `sh ${join(farm.home, 'batch.sh')} %(buildername)s-%(buildnumber)s %(files)s`,
        },
        { type: 'upload', src: '*.out' },
        { name: 'after', command: print('after', 'pair') },
      ],
    },
    child: {
      locks: ['pair'],
      steps: [
        { type: 'download', from: 'parent' },
        { name: 'verify', command: `${print('verify', 'pair')}; cksum data | cmp - sum` },
      ],
    },
  };

  return (version: number): string =>
    JSON.stringify({
      properties: { version },
      retention: { caches: { maxSize: '1MB' } },
      workers: Object.fromEntries(
        Object.entries(ports).map(([name, port]) => [
          name,
          {
            ...access,
            host: `127.0.0.1:${port}`,
            baseDir: join(farm.folder, name),
            minFreeDisk: 0,
            maxBuilds: 2 + (version % 2),
          },
        ]),
      ),
      repositories: { origin: { type: 'git', url: origin.folder, pollInterval: 0 } },
      locks: { pair: { maxCount: 2 }, single: {} },
      schedulers: { children: { type: 'triggerable', builders: 'child' } },
      builders: Object.fromEntries(
        Object.entries(builders).map(([name, builder]) => [
          name,
          { ...builder, workers, mergeRequests: false },
        ]),
      ),
    });
}
