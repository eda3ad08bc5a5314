<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>com.example</groupId>
    <artifactId>pricing-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>pricing-rules</artifactId>
  <description>Price rules, which are swapped apart from the service.</description>

  <dependencies>
    <dependency>
      <groupId>com.example</groupId>
      <artifactId>pricing</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
