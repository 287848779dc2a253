import { expect, test } from 'vitest';
import { errorsOf } from '../../config/load.fixture.ts';

const EC2 = 'type: ec2, instanceType: m1.large';

test.each([
  ['type: docker, image: --privileged', 'image: expected the name of an image'],
  ['type: docker, image: x, maxInstances: 0', 'maxInstances: expected a whole number from 1 to 200'],
  ['type: docker, image: x, cpus: many', 'cpus: expected a number'],
  ['type: docker, image: x, abandonTimeout: 0', 'abandonTimeout: expected at least 2s'],
  ['type: kubernetes', 'give an "image", a "template" or both'],
  ['type: slurm, memory: 8', 'memory: expected a size such as 8GiB'],
  ['type: slurm, time: 30', 'time: expected at least 1m'],
  ['type: slurm, login: { host: a, usr: b }', 'Did you mean "user"?'],
  ['type: slurm, args: [--clusters=gpu]', 'args[0]: a job on another cluster'],
  ['type: slurm, args: [--hold, -M, gpu]', 'args[1]: a job on another cluster'],
  [EC2, 'give "ami", or else'],
  [`${EC2}, ami: ami-1, validAmiOwners: self`, 'not both'],
  [`${EC2}, validAmiLocationRegex: "("`, 'validAmiLocationRegex: in this regular expression, the "(" that'],
  [`${EC2}, ami: ami-1, identifier: a`, 'give both'],
  [`${EC2}, ami: ami-1, elasticIp: 192.0.2.1, maxInstances: 2`, 'an address fits one instance'],
  ['type: ssh, host: a, stop: poweroff', 'stop: nothing would start the machine again'],
  ['type: local, maxInstances: 2', 'is not an option here'],
])('{ %s } is refused', async (options, error) => {
  expect(await errorsOf(`workers:\n  w: { ${options} }\n`)).toEqual([expect.stringContaining(error)]);
});
