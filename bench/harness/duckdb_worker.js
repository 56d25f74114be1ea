// Runs each line of its input as a statement in an in-memory DuckDB on one
// thread, and answers with a line of JSON: the milliseconds and the first row.
"use strict";

const readline = require("node:readline");
const { DuckDBInstance } = require("@duckdb/node-api");

async function main() {
  const instance = await DuckDBInstance.create(":memory:", {
    threads: "1",
    autoinstall_known_extensions: "false",
    temp_directory: process.argv[2],
  });
  const connection = await instance.connect();

  for await (const statement of readline.createInterface({ input: process.stdin })) {
    const start = performance.now();
    const result = await connection.runAndReadAll(statement);
    const ms = performance.now() - start;
    const row = (result.getRows()[0] ?? []).map(String);
    console.log(JSON.stringify({ ms, row }));
  }
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
