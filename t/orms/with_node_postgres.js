// Runs examples under node-postgres; t/010_orms.pl gives the arguments and reads the output.
'use strict';

const { Client } = require('pg');

const AsyncFunction = (async () => {}).constructor;

async function main(firstStatement, examples, rounds, ...names) {
  const results = names.map((name) => `${name}: ${name}.rows`);
  const run = new AsyncFunction('client', `${examples}; return { plan, ${results} };`);
  const client = new Client();
  const report = [];

  await client.connect();
  await client.query(firstStatement);
  while (report.length < Number(rounds)) {
    report.push(await run(client));
  }
  await client.end();
  console.log(JSON.stringify(report));
}

main(...process.argv.slice(2));
