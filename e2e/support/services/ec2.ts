import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { execa } from 'execa';
import type { TestFarm } from '../farm.ts';
import { freePort } from '../free-port.ts';
import { bootMachine } from './ec2-machine.ts';

export const ELASTIC_IP = '127.0.2.1';
const ACCESS_KEY = 'AKIDSTANDIN';
const IMAGES = [
  { imageId: 'ami-9', imageOwnerId: '011111111111', imageLocation: '011111111111/builder-9' },
  { imageId: 'ami-10', imageOwnerId: '011111111111', imageLocation: '011111111111/builder-10' },
  { imageId: 'ami-99', imageOwnerId: '999999999999', imageLocation: '999999999999/builder-99' },
];

interface Machine {
  readonly id: string;
  readonly request: Record<string, string>;
  readonly tags: Record<string, string>;
  readonly system: Awaited<ReturnType<typeof bootMachine>>;
  address: string;
  state: 'pending' | 'running' | 'terminated';
}

type Query = Record<string, string>;

/** Stands in for EC2's Query API on loopback, as its reference describes it. It keeps the farm's SDK to itself. */
export async function ec2For(farm: TestFarm) {
  const folder = join(farm.folder, 'ec2');
  const identityFile = join(folder, 'pair');
  await mkdir(folder);
  await execa('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', identityFile]);
  const port = await freePort();
  const machines: Machine[] = [];
  let made = 0;

  async function terminate(machine: Machine): Promise<void> {
    if (machine.state !== 'terminated') await machine.system.switchOff();
    machine.state = 'terminated';
  }

  const actions: Record<string, (query: Query) => Promise<object> | object> = {
    async RunInstances(request) {
      if (!IMAGES.some(({ imageId }) => imageId === request.ImageId))
        refuse('InvalidAMIID.NotFound', `The image id '[${request.ImageId}]' does not exist`);
      const [keys, values] = ['Key', 'Value'].map((part) =>
        listed(request, `TagSpecification.1.Tag.#.${part}`),
      );
      const number = ++made;
      const [id, address] = [`i-${number}`, `127.0.1.${number}`];
      const system = await bootMachine({
        ...{
          port,
          folder: join(folder, id),
          name: request.ClientToken,
          authorizedKeys: `${identityFile}.pub`,
        },
        userData: Buffer.from(request.UserData, 'base64').toString(),
        onShutdown: () =>
          request.InstanceInitiatedShutdownBehavior === 'terminate' && void terminate(machine),
      });
      await system.listenOn(address);
      const tags = Object.fromEntries(keys.map((key, index) => [key, values[index]]));
      const machine: Machine = { id, request, tags, system, address, state: 'pending' };
      machines.push(machine);
      return { instancesSet: [{ instanceId: id }] };
    },
    DescribeInstances(query) {
      const filters = listed(query, 'Filter.#.Name').map((name, at) => ({
        name,
        values: listed(query, `Filter.${at + 1}.Value.#`),
      }));
      const matching = machines.filter(({ id, state, tags }) =>
        filters.every(({ name, values }) =>
          values.includes(
            { 'instance-id': id, 'instance-state-name': state }[name] ?? tags[name.replace('tag:', '')],
          ),
        ),
      );
      const reservationSet = matching.map(({ id, state, address, tags }) => {
        const tagSet = Object.entries(tags).map(([key, value]) => ({ key, value }));
        return {
          instancesSet: [{ instanceId: id, instanceState: { name: state }, ipAddress: address, tagSet }],
        };
      });
      // Each instance is reported as pending once, and as running from then on.
      for (const machine of matching) if (machine.state === 'pending') machine.state = 'running';
      return { reservationSet };
    },
    async TerminateInstances(query) {
      await terminate(
        machines.find(({ id }) => id === query['InstanceId.1']) ??
          refuse('InvalidInstanceID.NotFound', 'It does not exist'),
      );
      return {};
    },
    DescribeImages: (query) => ({
      imagesSet: IMAGES.filter(({ imageOwnerId }) => listed(query, 'Owner.#').includes(imageOwnerId)),
    }),
    DescribeSecurityGroups: () => ({ securityGroupInfo: [{ groupId: 'sg-1', groupName: 'builders' }] }),
    DescribeAddresses: () => ({ addressesSet: [{ publicIp: ELASTIC_IP, allocationId: 'eipalloc-1' }] }),
    async AssociateAddress({ InstanceId, AllocationId }) {
      const machine = machines.find(({ id, state }) => id === InstanceId && state === 'running');
      if (!machine || AllocationId !== 'eipalloc-1')
        refuse('InvalidInstanceID', 'It is not in a valid state');
      await machine.system.listenOn((machine.address = ELASTIC_IP));
      return { return: true };
    },
  };

  const server = createServer(async (request, response) => {
    const query = Object.fromEntries(new URLSearchParams(await text(request)));
    try {
      if (!request.headers.authorization?.includes(`Credential=${ACCESS_KEY}/`))
        refuse('AuthFailure', 'AWS was not able to validate the provided access credentials');
      response.end(toXml({ [`${query.Action}Response`]: await actions[query.Action](query) }));
    } catch ({ name: Code, message: Message }) {
      response.writeHead(400).end(toXml({ Response: { Errors: { Error: { Code, Message } } } }));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const inherited = Object.entries(farm.env).filter(([name]) => !name.startsWith('AWS_'));
  farm.env = { ...Object.fromEntries(inherited), AWS_EC2_METADATA_DISABLED: 'true' };
  const keys = { identifier: ACCESS_KEY, secretIdentifier: 'dummy' };
  return {
    machines,
    worker: {
      ...{ type: 'ec2', endpoint, region: 'test-1', ...keys, instanceType: 'c7i.large', ami: 'ami-9' },
      ...{ keypairName: 'pair', identityFile, port, user: (await execa('id', ['-un'])).stdout },
    },
    async stop() {
      server.close().closeAllConnections();
      await Promise.all(machines.map(terminate));
    },
  };
}

/** The values of `Name.1`, `Name.2` and so on. */
function listed(query: Query, pattern: string): string[] {
  const values = [];
  for (let value; (value = query[pattern.replace('#', String(values.length + 1))]) !== undefined;)
    values.push(value);
  return values;
}

function refuse(name: string, message: string): never {
  throw Object.assign(new Error(message), { name });
}

function toXml(value: unknown): string {
  if (Array.isArray(value)) return value.map((item) => toXml({ item })).join('');
  if (typeof value !== 'object') return String(value).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return Object.entries(value)
    .map(([name, inner]) => `<${name}>${toXml(inner)}</${name}>`)
    .join('');
}
