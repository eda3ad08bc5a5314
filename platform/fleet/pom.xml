<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.graft</groupId>
    <artifactId>graft-parent</artifactId>
    <version>1.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>graft-fleet</artifactId>
  <description>Rolls changes out to many servers, through ZooKeeper. The runtime installs it for extras/fleet.</description>

  <dependencies>
    <dependency>
      <groupId>dev.graft</groupId>
      <artifactId>graft-admin</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>osgi.core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.curator</groupId>
      <artifactId>curator-framework</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.curator</groupId>
      <artifactId>curator-test</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- ZooKeeper is no bundle, so the libraries go inside this one. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
        <executions>
          <execution>
            <phase>process-resources</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <excludeGroupIds>org.slf4j,org.jspecify</excludeGroupIds>
              <stripVersion>true</stripVersion>
              <overWriteReleases>true</overWriteReleases>
              <outputDirectory>${project.build.outputDirectory}/lib</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <configuration>
          <bnd><![CDATA[
            Bundle-ClassPath: ., $[replace;$[lsr;${project.build.outputDirectory}/lib;*.jar];.+;lib/$0]
            system: bundle-symbolic-name=system.bundle
            Import-Package: dev.graft.*, org.osgi.*, org.slf4j.*;$[system], javax.crypto.*;$[system], \
              javax.management.*;$[system], javax.naming.*;$[system], javax.net.*;$[system], \
              javax.security.*;$[system], org.ietf.jgss;$[system], sun.misc;$[system];resolution:=optional, !*
            -bundleannotations: dev.graft.*
            -removeheaders: Private-Package
            -noimportjava: true
            -noextraheaders: true
          ]]></bnd>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <!-- The extra is a manifest alone. -->
          <execution>
            <id>plugin</id>
            <goals>
              <goal>jar</goal>
            </goals>
            <configuration>
              <classifier>plugin</classifier>
              <excludes>
                <exclude>**</exclude>
              </excludes>
              <archive>
                <manifestFile>src/plugin/MANIFEST.MF</manifestFile>
                <addMavenDescriptor>false</addMavenDescriptor>
              </archive>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
