import type { _InstanceType } from '@aws-sdk/client-ec2';
import type { Launch } from '../../../sdk/on-demand.ts';
import { FARM_LABEL } from '../labels.ts';
import type { Account } from './account.ts';
import { chooseImage } from './choose-image.ts';
import type { Ec2Options } from './options.ts';

export const NAME_TAG = 'headrace-instance';
export const HOST_KEY_TAG = 'headrace-host-key';

export async function runInstance(account: Account, options: Ec2Options, launch: Launch): Promise<string> {
  const { sdk, client, call } = account;
  const { name, farmId } = launch;
  const { userDataFor } = await import('./user-data.ts');
  const { userData, fingerprint } = userDataFor(launch.keeper);
  const tags = {
    Name: name,
    ...options.tags,
    [FARM_LABEL]: farmId,
    [NAME_TAG]: name,
    [HOST_KEY_TAG]: fingerprint,
  };
  const groups = await groupIdsOf(account, options);
  const command = new sdk.RunInstancesCommand({
    ImageId: options.ami ?? (await findImage(account, options)),
    InstanceType: options.instanceType as _InstanceType,
    KeyName: options.keypairName,
    SecurityGroupIds: groups.length > 0 ? groups : undefined,
    SubnetId: options.subnet,
    MinCount: 1,
    MaxCount: 1,
    // A request that is sent again then starts no second machine.
    ClientToken: name,
    InstanceInitiatedShutdownBehavior: 'terminate',
    UserData: Buffer.from(userData).toString('base64'),
    TagSpecifications: [
      { ResourceType: 'instance', Tags: Object.entries(tags).map(([Key, Value]) => ({ Key, Value })) },
    ],
  });
  const id = (await client.send(command, call)).Instances?.[0]?.InstanceId;
  if (id === undefined) throw new Error('EC2 named no instance in its answer.');
  return id;
}

async function findImage({ sdk, client, call }: Account, options: Ec2Options): Promise<string> {
  // Anybody can publish an image under any name, so a pattern alone searches only one's own.
  const { validAmiOwners: owners = ['self'], validAmiLocationRegex: pattern } = options;
  const search = { Owners: owners, Filters: [{ Name: 'state', Values: ['available'] }] };
  const { Images = [] } = await client.send(new sdk.DescribeImagesCommand(search), call);
  const image = await chooseImage(Images, pattern);
  if (image !== undefined) return image;
  const which = pattern === undefined ? '' : ` that matches ${pattern}`;
  throw new Error(
    `This region has no image of ${owners.join(' or ')}${which}. Check the owners and the region.`,
  );
}

/** Outside the default VPC, EC2 takes only ids. */
async function groupIdsOf({ sdk, client, call }: Account, { securityName }: Ec2Options): Promise<string[]> {
  const names = securityName.filter((group) => !group.startsWith('sg-'));
  if (names.length === 0) return securityName;
  const search = { Filters: [{ Name: 'group-name', Values: names }] };
  const { SecurityGroups = [] } = await client.send(new sdk.DescribeSecurityGroupsCommand(search), call);
  return securityName.map((group) => {
    if (!names.includes(group)) return group;
    const [found, other] = SecurityGroups.filter(({ GroupName }) => GroupName === group);
    if (found?.GroupId && !other) return found.GroupId;
    throw new Error(
      `This region has ${other ? 'more than one' : 'no'} security group "${group}". Give its id.`,
    );
  });
}
