import { CfnOutput, Duration, Tokenization } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import { EventBus, type IEventBus, type OnEventOptions, Rule } from "aws-cdk-lib/aws-events";
import { Grant, type IGrantable } from "aws-cdk-lib/aws-iam";
import type { FunctionUrl, Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { EVENT_DETAIL_TYPES, EVENT_SOURCE } from "../lambda/settings.ts";
import { shipAdapters } from "./adapters.ts";
import { checkPatterns } from "./check-patterns.ts";
import { checkProps, refuse } from "./check-props.ts";
import { type Concurrency, concurrencyOf, DEAD_LETTER_CONCURRENCY } from "./concurrency.ts";
import { consume, createHandler } from "./handler.ts";
import { createHttpEndpoint } from "./http.ts";
import { createLocations, type Locations } from "./locations.ts";
import { deployMappings } from "./mappings/deploy.ts";
import { parameterPathOf } from "./mappings/parameters.ts";
import { createAlarms, createDashboard } from "./monitoring.ts";
import { checkNeighbours } from "./neighbours.ts";
import type { RowtreeConverterProps } from "./props.ts";
import { createQueues } from "./queues.ts";
import { parametersArn } from "./role.ts";
import { createScaleOut } from "./scale-out.ts";
import { connectTrigger } from "./trigger.ts";

/** Converts each CSV file that lands in one bucket into XML or JSON in another. It needs no props. */
export class RowtreeConverter extends Construct {
  readonly inputBucket: IBucket;
  readonly outputBucket: IBucket;
  readonly mappingBucket: IBucket;
  /** Where mappings are looked up in SSM. It starts and ends with a slash. */
  readonly mappingParameterPath: string;
  readonly queue: IQueue;
  readonly deadLetterQueue: IQueue;
  /** Also takes direct calls and S3 Batch Operations. */
  readonly handler: LambdaFunction;
  /** With `http`: the function that answers over HTTP, and its URL. */
  readonly httpHandler?: LambdaFunction;
  readonly httpUrl?: FunctionUrl;
  /** Converts the files above `scaleOutThreshold`. */
  readonly stateMachine: IStateMachine;
  readonly eventBus: IEventBus;
  readonly alarms: readonly Alarm[];
  private readonly locations: Locations;

  // Every resource is a child with a fixed id. A changed id or parent would replace it in deployed stacks.
  constructor(scope: Construct, id: string, props: RowtreeConverterProps = {}) {
    super(scope, id);
    checkProps(this, props);
    const timeout = props.timeout ?? Duration.minutes(15);
    const concurrency = concurrencyOf(props);
    const parameterPath = parameterPathOf(this, props.mappingParameterPath);
    const locations = createLocations(this, props);
    checkPatterns(this, locations.input, props);
    checkNeighbours(this, locations, props);
    const queues = createQueues(this, timeout, props.encryptionKey);
    const eventBus = props.eventBus ?? EventBus.fromEventBusName(this, "DefaultBus", "default");
    const adapters = props.adapters === undefined ? undefined : shipAdapters(this, props.adapters);
    const parts = { ...locations, ...queues, parameterPath, eventBus, timeout, adapters };
    const handler = createHandler(this, parts, props);
    this.stateMachine = createScaleOut(this, handler, parts, props);
    const http = props.http ? createHttpEndpoint(this, parts, props) : undefined;

    consume(handler, "DeadLetters", queues.deadLetterQueue, DEAD_LETTER_CONCURRENCY);
    connectTrigger(this, locations.input, queues, props);

    const watched = { ...queues, handler, stateMachine: this.stateMachine };
    const alarms = createAlarms(this, watched, props.alarmTopic);
    if (props.dashboard ?? true) createDashboard(this, watched, alarms);

    // These two come last, since the mappings wait for the resources above.
    const mappings = deployMappings(this, { location: locations.mapping, parameterPath }, props, adapters?.localPath);
    // A file that came before its mapping would be converted with the built-in one.
    consume(handler, "Uploads", queues.queue, concurrency.files).node.addDependency(...mappings);

    this.locations = locations;
    this.inputBucket = locations.input.bucket;
    this.outputBucket = locations.output.bucket;
    this.mappingBucket = locations.mapping.bucket;
    this.mappingParameterPath = parameterPath;
    this.queue = queues.queue;
    this.deadLetterQueue = queues.deadLetterQueue;
    this.handler = handler;
    this.httpHandler = http?.handler;
    this.httpUrl = http?.url;
    this.eventBus = eventBus;
    this.alarms = alarms;
    this.addOutputs(concurrency);
  }

  /** Allows putting files into the input folder. */
  grantUpload(grantee: IGrantable): Grant {
    return this.inputBucket.grantPut(grantee, `${this.locations.input.prefix}*`);
  }

  /** Allows reading outputs, rejects and reports. */
  grantReadOutputs(grantee: IGrantable): Grant {
    return this.outputBucket.grantRead(grantee, `${this.locations.output.prefix}*`);
  }

  /** Allows reading, changing and deleting mappings in both stores. */
  grantEditMappings(grantee: IGrantable): Grant {
    return this.mappingBucket.grantReadWrite(grantee, `${this.locations.mapping.prefix}*`).combine(
      Grant.addToPrincipal({
        grantee,
        actions: ["ssm:GetParameter", "ssm:PutParameter", "ssm:DeleteParameter"],
        resourceArns: [parametersArn(this, this.mappingParameterPath)],
      }),
    );
  }

  /** Allows direct calls, and S3 Batch Operations jobs that run with this role. */
  grantInvoke(grantee: IGrantable): Grant {
    return this.handler.grantInvoke(grantee);
  }

  /** Allows converting over HTTP, with any mapping. It needs the prop `http`. */
  grantInvokeUrl(grantee: IGrantable): Grant {
    return this.httpUrl?.grantInvokeUrl(grantee) ?? refuse(this, "grantInvokeUrl needs a URL. Set http: true.");
  }

  /** Allows what `rowtree retry` does: reading reports, and queueing files again. */
  grantRetry(grantee: IGrantable): Grant {
    const reports = `${this.locations.output.prefix}reports/*`;
    return this.outputBucket.grantRead(grantee, reports).combine(this.queue.grantSendMessages(grantee));
  }

  /** A rule for this converter's `Conversion Succeeded` events. */
  onConversionSucceeded(id: string, options: OnEventOptions = {}): Rule {
    return this.onEvent(id, EVENT_DETAIL_TYPES.converted, options);
  }

  /** A rule for this converter's `Conversion Failed` events. */
  onConversionFailed(id: string, options: OnEventOptions = {}): Rule {
    return this.onEvent(id, EVENT_DETAIL_TYPES.failed, options);
  }

  private onEvent(id: string, detailType: string, { target, ...options }: OnEventOptions): Rule {
    // A scope of their own keeps users' ids apart from the construct's, now and later.
    const rules = this.node.tryFindChild("Rules") ?? new Construct(this, "Rules");
    const rule = new Rule(rules, id, { ...options, eventBus: this.eventBus, targets: target && [target] });
    rule.addEventPattern({
      source: [EVENT_SOURCE],
      detailType: [detailType],
      // Other converters may share the bus.
      detail: { report: { uri: [{ prefix: `${this.locations.output.uri}reports/` }] } },
    });
    return rule;
  }

  private addOutputs({ files, ranges }: Concurrency): void {
    const { input, output, mapping } = this.locations;
    const outputs = {
      InputUri: [input.uri, "Upload CSV files here, in a folder named after their mapping"],
      OutputUri: [output.uri, "Outputs, rejects and reports appear here"],
      MappingUri: [mapping.uri, "Mappings in S3"],
      MappingParameterPath: [this.mappingParameterPath, "Mappings in SSM Parameter Store"],
      QueueUrl: [this.queue.queueUrl, "The queue, for rowtree retry"],
      FunctionName: [this.handler.functionName, "The function, for direct calls"],
      LogGroupName: [this.handler.logGroup.logGroupName, "The function's logs"],
      MaxConcurrency: [Tokenization.stringifyNumber(files), "Queued files converted at once"],
      ScaleOutConcurrency: [Tokenization.stringifyNumber(ranges), "Ranges of one large file converted at once"],
    };
    for (const [id, [value, description]] of Object.entries(outputs)) new CfnOutput(this, id, { value, description });
  }
}
