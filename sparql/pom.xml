<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.quadlog</groupId>
    <artifactId>quadlog</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>quadlog-sparql</artifactId>
  <description>The translation of SPARQL to Datalog, and the database that runs both</description>

  <dependencies>
    <dependency>
      <groupId>dev.quadlog</groupId>
      <artifactId>quadlog-datalog</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.jena</groupId>
      <artifactId>jena-rdfconnection</artifactId>
      <version>${jena.version}</version>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-javadoc-plugin</artifactId>
          <configuration>
            <sourceFileIncludes>
              <include>dev/quadlog/api/*.java</include>
            </sourceFileIncludes>
            <sourceFileExcludes>
              <exclude>**/Internal.java</exclude>
            </sourceFileExcludes>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
