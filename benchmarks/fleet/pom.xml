<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.graft</groupId>
    <artifactId>graft-parent</artifactId>
    <version>1.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>fleet-benchmark</artifactId>
  <description>Measures how long a fleet takes to converge.</description>

  <properties>
    <fleet.sizes>100 1000</fleet.sizes>
  </properties>

  <dependencies>
    <!-- For the archive, and the fleet's code. -->
    <dependency>
      <groupId>dev.graft</groupId>
      <artifactId>graft-distribution</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
    </dependency>
    <dependency>
      <groupId>org.apache.curator</groupId>
      <artifactId>curator-test</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <phase>verify</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <commandlineArgs>-Xms2g -Xmx2g -classpath %classpath dev.graft.fleet.benchmark.Convergence ../../distribution/target/graft-${project.version}.tar.gz ${fleet.sizes}</commandlineArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
