import type { Instance as Machine } from '@aws-sdk/client-ec2';
import { defineOnDemandWorker } from '../../../sdk/on-demand.ts';
import { sshWorker } from '../../ssh/ssh-worker.ts';
import { FARM_LABEL } from '../labels.ts';
import { type Account, hasCode, withAccount } from './account.ts';
import { HOST_KEY_TAG, NAME_TAG, runInstance } from './launch.ts';
import { type Ec2Options, ec2Options } from './options.ts';

/** A stopped instance still costs, for its disk. */
const STATES_THAT_COST = ['pending', 'running', 'stopping', 'stopped'];

export const ec2 = defineOnDemandWorker({
  options: ec2Options,
  address: ({ instanceType, region }) => [instanceType, region].filter(Boolean).join(' in '),
  // EC2's answers are only eventually consistent.
  listLag: 120,

  start: (options, launch) =>
    withAccount(options, launch, (account) => runInstance(account, options, launch)),

  async connect(options, { id }, context) {
    const { host, hostKey } = await withAccount(options, context, (account) => locate(account, options, id));
    const { user, port, identityFile } = options;
    return sshWorker.connect(sshWorker.options.parse({ host, hostKey, user, port, identityFile }), context);
  },

  stop: (options, { id }, context) =>
    withAccount(options, context, async ({ sdk, client, call }) => {
      try {
        await client.send(new sdk.TerminateInstancesCommand({ InstanceIds: [id] }), call);
      } catch (error) {
        // If it is only too new to be known, the reconciler finds it later.
        if (!hasCode(error, 'InvalidInstanceID.NotFound')) throw error;
      }
    }),

  list: (options, context) =>
    withAccount(options, context, async (account) => {
      const filters = { [`tag:${FARM_LABEL}`]: [context.farmId], 'instance-state-name': STATES_THAT_COST };
      return (await describe(account, filters)).map((machine) => ({
        name: tagOf(machine, NAME_TAG) ?? '',
        id: machine.InstanceId ?? '',
        ended: machine.State?.Name?.startsWith('stop') ? 'it was stopped' : undefined,
      }));
    }),
});

async function locate(
  account: Account,
  options: Ec2Options,
  id: string,
): Promise<{ host: string; hostKey: string }> {
  const [machine] = await describe(account, { 'instance-id': [id] });
  if (machine?.State?.Name !== 'running') {
    const reason = machine?.StateReason?.Message;
    throw new Error(`${id} is ${machine?.State?.Name ?? 'not listed yet'}${reason ? ` (${reason})` : ''}.`);
  }
  const hostKey = tagOf(machine, HOST_KEY_TAG);
  if (hostKey === undefined)
    throw new Error(`${id} has lost its tag ${HOST_KEY_TAG}, so it cannot be recognised.`);
  const { elasticIp, privateAddress } = options;
  if (elasticIp !== undefined && machine.PublicIpAddress !== elasticIp)
    await associate(account, id, elasticIp);
  const host = privateAddress ? machine.PrivateIpAddress : (elasticIp ?? machine.PublicIpAddress);
  if (host) return { host, hostKey };
  throw new Error(`${id} has no public address. Choose a subnet that gives one, or set "privateAddress".`);
}

async function associate({ sdk, client, call }: Account, id: string, address: string): Promise<void> {
  const { Addresses } = await client.send(new sdk.DescribeAddressesCommand({ PublicIps: [address] }), call);
  // An address that another machine has is left to it.
  const association = {
    InstanceId: id,
    AllocationId: Addresses?.[0]?.AllocationId,
    AllowReassociation: false,
  };
  if (Addresses?.[0]?.InstanceId !== id)
    await client.send(new sdk.AssociateAddressCommand(association), call);
}

async function describe(
  { sdk, client, call }: Account,
  filters: Record<string, string[]>,
): Promise<Machine[]> {
  const Filters = Object.entries(filters).map(([Name, Values]) => ({ Name, Values }));
  const machines: Machine[] = [];
  let NextToken: string | undefined;
  do {
    const page = await client.send(new sdk.DescribeInstancesCommand({ Filters, NextToken }), call);
    machines.push(...(page.Reservations ?? []).flatMap(({ Instances = [] }) => Instances));
    NextToken = page.NextToken;
  } while (NextToken);
  return machines;
}

function tagOf({ Tags = [] }: Machine, key: string): string | undefined {
  return Tags.find(({ Key }) => Key === key)?.Value;
}
