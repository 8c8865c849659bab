import { expect, test, vi } from "vitest";
import { MappingStores } from "../../lambda/mappings/stores.ts";
import { mappingOf, useService } from "../e2e/harness.ts";

const world = useService();

test("an edit shows within a minute, and at once for a forced call or after a failure", async () => {
  vi.stubEnv("AWS_ENDPOINT_URL", world.service.aws.endpoint);
  const clock = vi.spyOn(Date, "now").mockReturnValue(0);
  const stores = new MappingStores(["s3://mappings/"]);
  const afterEdit = async (root, options = {}) => {
    await world.service.putMapping("m.yaml", mappingOf(root));
    return (await stores.named("m", options)).mapping;
  };
  const first = await afterEdit("a");
  expect(await afterEdit("b")).toBe(first);
  clock.mockReturnValue(59_000);
  expect((await afterEdit("c")).definition.root.name).toBe("c");
  const forced = await afterEdit("d", { fresh: true });
  expect(forced.definition.root.name).toBe("d");
  stores.forget(forced);
  expect((await afterEdit("e")).definition.root.name).toBe("e");
  clock.mockRestore();
});

test.each([
  ["found", "m"],
  ["missing", "none"],
])("a %s mapping is asked for again unless that was done well after the upload", async (_, name) => {
  let reads = 0;
  const read = async (uri) => {
    reads++;
    return uri === "ssm:/m" ? Buffer.from(mappingOf("a")) : undefined;
  };
  const stores = new MappingStores(["ssm:/"], () => ({ resolve: (each) => each, read }));
  const clock = vi.spyOn(Date, "now").mockReturnValue(100_000);
  const asksAgain = async (requestedAt) => {
    const before = reads;
    await stores.named(name, { requestedAt });
    return reads > before;
  };
  expect([await asksAgain(0), await asksAgain(97_999), await asksAgain(98_000)]).toEqual([true, false, true]);
  clock.mockReturnValue(110_000);
  expect(await asksAgain(0)).toBe(true);
  clock.mockRestore();
});

test("a store whose bucket does not exist is a fault, not a miss", async () => {
  vi.stubEnv("AWS_ENDPOINT_URL", world.service.aws.endpoint);
  const finding = new MappingStores(["s3://absent/"]).forFolder("m", false, {});
  await expect(finding).rejects.toMatchObject({ kind: "infrastructure", awsCode: "NoSuchBucket" });
});
