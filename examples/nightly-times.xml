<?xml version="1.0" encoding="UTF-8"?>
<testsuite name="nightly" tests="10">
  <testcase name="migrate" time="705"/>
  <testcase name="seed" time="372"/>
  <testcase name="api tests" time="1545"/>
  <testcase name="report tests" time="1102"/>
  <testcase name="restore drill" time="1288"/>
  <testcase name="browser tests" time="1765"/>
  <testcase name="screenshots" time="823"/>
  <testcase name="unit tests" time="1342"/>
  <testcase name="lint" time="287"/>
  <testcase name="docs" time="534"/>
</testsuite>
