import { Annotations, ArnFormat, Stack } from "aws-cdk-lib";
import { type IRole, PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { Construct } from "constructs";

// The key's policy names no resource of the converter. Its resources name the key, so that would be a cycle.

const LOG_ACTIONS = ["kms:Encrypt", "kms:Decrypt", "kms:ReEncrypt*", "kms:GenerateDataKey*", "kms:DescribeKey"];

function logsService(scope: Construct): string {
  return `logs.${Stack.of(scope).region}.amazonaws.com`;
}

/** CloudWatch Logs also uses the key in the name of whoever writes a log, so that role needs the rights too. */
export function allowEncryptedLogs(writer: IRole, key: IKey): void {
  const conditions = { StringEquals: { "kms:ViaService": logsService(writer) } };
  writer.addToPrincipalPolicy(new PolicyStatement({ actions: LOG_ACTIONS, resources: [key.keyArn], conditions }));
}

/** Lets a service send to a queue that the key encrypts. */
export function trustSender(scope: Construct, key: IKey, service: string, account: string): void {
  trust(scope, key, service, ["kms:Decrypt", "kms:GenerateDataKey"], {
    StringEquals: { "aws:SourceAccount": account },
  });
}

export function trustLogs(scope: Construct, key: IKey): void {
  const stack = Stack.of(scope);
  const logGroups = stack.formatArn({
    service: "logs",
    resource: "log-group",
    resourceName: "*",
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
  trust(scope, key, logsService(scope), LOG_ACTIONS, {
    ArnLike: { "kms:EncryptionContext:aws:logs:arn": logGroups },
  });
}

function trust(scope: Construct, key: IKey, service: string, actions: string[], conditions: object): void {
  const statement = new PolicyStatement({
    principals: [new ServicePrincipal(service)],
    actions,
    resources: ["*"],
    conditions: { ...conditions },
  });
  if (key.addToResourcePolicy(statement, true).statementAdded) return;
  const name = service.split(".")[0];
  Annotations.of(scope).addWarningV2(
    `rowtree:keyPolicy:${name}`,
    `encryptionKey is imported, so its policy cannot be changed here. ` +
      `Make sure that it allows ${actions.join(", ")} to the ${name} service.`,
  );
}
