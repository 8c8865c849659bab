import { Aspects, Duration, Stack } from "aws-cdk-lib";
import {
  Alarm,
  AlarmStatusWidget,
  ComparisonOperator,
  Dashboard,
  GraphWidget,
  type IMetric,
  MathExpression,
  Metric,
  TreatMissingData,
} from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";
import { METRICS, METRICS_DIMENSION, METRICS_NAMESPACE } from "../lambda/metric-names.ts";
import { converterName } from "./names.ts";
import type { Queues } from "./queues.ts";

type MetricName = keyof typeof METRICS;

interface Watched extends Queues {
  handler: IFunction;
  stateMachine: IStateMachine;
}

function handlerMetric(scope: Construct, name: MetricName, statistic = "Sum"): Metric {
  const dimensionsMap = { [METRICS_DIMENSION]: converterName(scope) };
  return new Metric({ namespace: METRICS_NAMESPACE, metricName: METRICS[name], dimensionsMap, statistic });
}

/** The handler takes dead letters as they come, so those that it cannot report are mostly in flight. */
function deadLettersHeld({ deadLetterQueue }: Queues): IMetric {
  return new MathExpression({
    label: "Dead letters without a report",
    expression: "waiting + taken",
    usingMetrics: {
      waiting: deadLetterQueue.metricApproximateNumberOfMessagesVisible(),
      taken: deadLetterQueue.metricApproximateNumberOfMessagesNotVisible(),
    },
  });
}

/** A topic's default policy lets alarms publish. Any other, even `enforceSSL`'s, replaces it, and may come until synth. */
function allowAlarms(scope: Construct, topic: ITopic): void {
  Aspects.of(scope).add({
    visit(node) {
      if (node !== scope || !topic.node.tryFindChild("Policy")) return;
      topic.addToResourcePolicy(
        new PolicyStatement({
          principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
          actions: ["sns:Publish"],
          resources: [topic.topicArn],
          // Naming the alarms would make a cycle with a topic in another stack.
          conditions: { StringEquals: { "aws:SourceAccount": Stack.of(scope).account } },
        }),
      );
    },
  });
}

/** Their files have left the queue, so nothing else would tell of one whose report cannot be written. */
function executionsLost({ stateMachine }: Watched): IMetric {
  return new MathExpression({
    label: "Executions that did not succeed",
    expression: "SUM([failed, late, stopped])",
    usingMetrics: {
      failed: stateMachine.metricFailed(),
      late: stateMachine.metricTimedOut(),
      stopped: stateMachine.metricAborted(),
    },
  });
}

export function createAlarms(scope: Construct, watched: Watched, topic: ITopic | undefined): Alarm[] {
  const alarm = (id: string, metric: IMetric, description: string, threshold = 1, evaluationPeriods = 1): Alarm => {
    const created = new Alarm(scope, id, {
      alarmDescription: `${description} See ${id} in rowtree's docs/runbook.md.`,
      metric,
      threshold,
      evaluationPeriods,
      comparisonOperator: ComparisonOperator.GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
    if (topic) created.addAlarmAction(new SnsAction(topic));
    return created;
  };
  if (topic) allowAlarms(scope, topic);
  const age = watched.queue.metricApproximateAgeOfOldestMessage();
  return [
    alarm("FailedFilesAlarm", handlerMetric(scope, "filesFailed"), "A file failed. Its report says why."),
    alarm("DeadLettersAlarm", handlerMetric(scope, "deadLetters"), "A file was given up after its last try."),
    alarm("DeadLetterQueueAlarm", deadLettersHeld(watched), "Dead letters are not getting their reports.", 1, 2),
    alarm("QueueAgeAlarm", age, "A file has been queued for an hour.", Duration.hours(1).toSeconds()),
    alarm("HandlerErrorsAlarm", watched.handler.metricErrors(), "The function crashed or timed out."),
    alarm("ExecutionsAlarm", executionsLost(watched), "The execution for a large file did not come to its end."),
  ];
}

export function createDashboard(scope: Construct, watched: Watched, alarms: Alarm[]): void {
  const { handler, queue } = watched;
  const sums = (...names: MetricName[]): IMetric[] => names.map((name) => handlerMetric(scope, name));
  const graph = (title: string, left: IMetric[], right: IMetric[] = []): GraphWidget =>
    new GraphWidget({ title, left, right, width: 8 });
  const durations = ["p50", "p99", "Maximum"].map((statistic) => handlerMetric(scope, "duration", statistic));
  new Dashboard(scope, "Dashboard", {
    widgets: [
      [new AlarmStatusWidget({ title: "Alarms", alarms, width: 24 })],
      [
        graph("Files", sums("filesConverted", "filesFailed", "deadLetters"), sums("filesIgnored", "outputsDeleted")),
        graph("Rows", sums("rowsConverted"), sums("rowsRejected")),
        graph("Bytes", sums("bytesRead", "bytesWritten")),
      ],
      [
        graph("Time for a file", durations),
        graph(
          "Queues",
          [queue.metricApproximateNumberOfMessagesVisible(), deadLettersHeld(watched)],
          [queue.metricApproximateAgeOfOldestMessage()],
        ),
        graph("Function", [handler.metricErrors(), handler.metricThrottles()], [handler.metricInvocations()]),
      ],
    ],
  });
}
