<!-- Lists the jars of Apache Artemis, the second MQTT 5 broker. Nothing is built.
     Version 2.57.0 does not pass a retained message on live to a filter with a wildcard. -->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>display2mqtt</groupId>
  <artifactId>second-broker</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.apache.artemis</groupId>
      <artifactId>artemis-jakarta-server</artifactId>
      <version>2.55.0</version>
    </dependency>
    <dependency>
      <groupId>org.apache.artemis</groupId>
      <artifactId>artemis-mqtt-protocol</artifactId>
      <version>2.55.0</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <version>2.0.20</version>
    </dependency>
  </dependencies>
</project>
