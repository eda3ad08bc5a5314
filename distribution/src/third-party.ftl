Graft is built with the libraries below, as jars in lib/ and extras/. The classes of the Prometheus client lie within
graft-http. Those of juniversalchardet lie unchanged within graft-settings and evolve-neuro, under the Mozilla Public
License 1.1; its source is at https://github.com/albfernandez/juniversalchardet. Each library is under its own licence,
and where several are named, its project says how they apply.
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>

${library.groupId}:${library.artifactId}:${library.version}
<#list library.licenses as licence>
  ${(licence.name!"")?trim} ${(licence.url!"")?trim}
</#list>
</#list>
