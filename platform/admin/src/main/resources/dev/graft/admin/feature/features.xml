<features name="graft-shipped" xmlns="http://karaf.apache.org/xmlns/features/v1.6.0">
  <!-- The last bundle of each feature is the one that it is built around. -->
  <feature name="eventadmin" version="1.6.4" description="Event Admin, by Apache Felix">
    <bundle>mvn:org.osgi/org.osgi.service.event/1.4.1</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.eventadmin/1.6.4</bundle>
  </feature>

  <feature name="http" version="2.0.8" description="The servlet whiteboard on 127.0.0.1:8080, by Apache Felix on Jetty">
    <config name="org.apache.felix.http">
      org.apache.felix.http.host = 127.0.0.1
      org.osgi.service.http.port = 8080
    </config>
    <bundle>mvn:org.apache.felix/org.apache.felix.http.servlet-api/6.1.0</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.http.jetty12/2.0.8</bundle>
  </feature>

  <feature name="jax-rs" version="2.0.2" description="The JAX-RS whiteboard, by Apache Aries on CXF">
    <feature>http</feature>
    <feature>javax-xml-bind</feature>
    <bundle>mvn:jakarta.xml.soap/jakarta.xml.soap-api/1.4.2</bundle>
    <bundle>mvn:jakarta.jws/jakarta.jws-api/2.1.0</bundle>
    <bundle>mvn:jakarta.xml.ws/jakarta.xml.ws-api/2.3.3</bundle>
    <bundle>mvn:org.codehaus.woodstox/stax2-api/4.2.1</bundle>
    <bundle>mvn:com.fasterxml.woodstox/woodstox-core/6.4.0</bundle>
    <bundle>mvn:org.apache.ws.xmlschema/xmlschema-core/2.3.0</bundle>
    <bundle>mvn:org.apache.geronimo.specs/geronimo-annotation_1.3_spec/1.3</bundle>
    <bundle>mvn:org.apache.geronimo.specs/geronimo-jaxrs_2.1_spec/1.1</bundle>
    <bundle>mvn:org.osgi/org.osgi.service.jaxrs/1.0.1</bundle>
    <bundle>mvn:org.apache.cxf/cxf-core/3.5.5</bundle>
    <bundle>mvn:org.apache.cxf/cxf-rt-security/3.5.5</bundle>
    <bundle>mvn:org.apache.cxf/cxf-rt-transports-http/3.5.5</bundle>
    <bundle>mvn:org.apache.cxf/cxf-rt-frontend-jaxrs/3.5.5</bundle>
    <bundle>mvn:org.apache.cxf/cxf-rt-rs-client/3.5.5</bundle>
    <bundle>mvn:org.apache.cxf/cxf-rt-rs-sse/3.5.5</bundle>
    <bundle>mvn:org.apache.aries.component-dsl/org.apache.aries.component-dsl.component-dsl/1.2.2</bundle>
    <bundle>mvn:org.apache.aries.jax.rs/org.apache.aries.jax.rs.whiteboard/2.0.2</bundle>
  </feature>

  <feature name="jdbc" version="1.5.7" description="Pooled data sources from settings, by Pax JDBC with HikariCP">
    <bundle>mvn:org.osgi/org.osgi.service.jdbc/1.1.0</bundle>
    <bundle>mvn:org.apache.geronimo.specs/geronimo-jta_1.1_spec/1.1.1</bundle>
    <bundle>mvn:org.apache.servicemix.bundles/org.apache.servicemix.bundles.jasypt/1.9.3_1</bundle>
    <bundle>mvn:com.zaxxer/HikariCP/4.0.3</bundle>
    <bundle>mvn:org.ops4j.pax.jdbc/pax-jdbc-pool-common/1.5.7</bundle>
    <bundle>mvn:org.ops4j.pax.jdbc/pax-jdbc-pool-hikaricp/1.5.7</bundle>
    <bundle>mvn:org.ops4j.pax.jdbc/pax-jdbc-config/1.5.7</bundle>
  </feature>

  <feature name="blueprint" version="1.10.3" description="Blueprint containers with Config Admin placeholders, by Apache Aries">
    <bundle>mvn:org.apache.aries.proxy/org.apache.aries.proxy/1.1.14</bundle>
    <bundle>mvn:org.apache.aries.blueprint/org.apache.aries.blueprint.api/1.0.1</bundle>
    <bundle>mvn:org.apache.aries.blueprint/org.apache.aries.blueprint.cm/1.3.2</bundle>
    <bundle>mvn:org.apache.aries.blueprint/org.apache.aries.blueprint.core/1.10.3</bundle>
  </feature>

  <feature name="health" version="2.2.0" description="Health checks, by Apache Felix">
    <feature>eventadmin</feature>
    <feature>http</feature>
    <bundle>mvn:org.apache.felix/org.apache.felix.healthcheck.api/2.0.4</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.healthcheck.generalchecks/3.0.8</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.healthcheck.core/2.2.0</bundle>
  </feature>

  <feature name="configurator" version="1.0.18" description="Default settings from JSON in bundles, by Apache Felix">
    <bundle>mvn:org.osgi/org.osgi.util.converter/1.0.9</bundle>
    <bundle>mvn:org.glassfish/jakarta.json/2.0.1</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.cm.json/2.0.6</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.configurator/1.0.18</bundle>
  </feature>

  <feature name="gogo" version="1.1.6" description="Gogo's command processor and commands, with no console of its own">
    <bundle>mvn:org.apache.felix/org.apache.felix.gogo.runtime/1.1.6</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.gogo.command/1.1.2</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.gogo.shell/1.1.4</bundle>
  </feature>

  <feature name="scheduler" version="4.4.10" description="Runs Runnable services by period or cron expression, by Apache Karaf on Quartz">
    <feature>javax-xml-bind</feature>
    <config name="org.apache.karaf.scheduler.quartz">
      org.quartz.scheduler.instanceName = Graft
      org.quartz.threadPool.threadCount = 4
    </config>
    <bundle>mvn:org.apache.karaf.scheduler/org.apache.karaf.scheduler.core/4.4.10</bundle>
  </feature>

  <feature name="webconsole" version="5.0.18" description="The Felix Web Console, locked until its password is set">
    <feature>http</feature>
    <!-- No password has this hash. -->
    <config name="org.apache.felix.webconsole.internal.servlet.OsgiManager">
      password = {sha-256}AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=
    </config>
    <bundle>mvn:commons-io/commons-io/2.19.0</bundle>
    <bundle>mvn:commons-fileupload/commons-fileupload/1.6.0</bundle>
    <bundle>mvn:org.owasp.encoder/encoder/1.3.1</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.inventory/2.0.0</bundle>
    <bundle>mvn:org.apache.felix/org.apache.felix.webconsole/5.0.18</bundle>
  </feature>

  <!-- What Java 8 had and Karaf adds to later ones. A feature without a description is not listed. -->
  <feature name="javax-xml-bind" version="2.3.3">
    <bundle>mvn:jakarta.activation/jakarta.activation-api/1.2.2</bundle>
    <bundle>mvn:jakarta.annotation/jakarta.annotation-api/1.3.5</bundle>
    <bundle>mvn:jakarta.xml.bind/jakarta.xml.bind-api/2.3.3</bundle>
    <bundle>mvn:com.sun.istack/istack-commons-runtime/3.0.12</bundle>
    <bundle>mvn:org.glassfish.jaxb/txw2/2.3.5</bundle>
    <bundle>mvn:org.glassfish.jaxb/jaxb-runtime/2.3.5</bundle>
  </feature>

  <!-- Karaf's names for some of the above. -->
  <feature name="aries-blueprint"><feature>blueprint</feature></feature>
  <feature name="aries-proxy"><feature>blueprint</feature></feature>
  <feature name="http-whiteboard"><feature>http</feature></feature>
  <feature name="pax-jdbc-config"><feature>jdbc</feature></feature>

  <!-- Karaf's names for what Graft has of its own. -->
  <feature name="framework"/>
  <feature name="scr"/>
  <feature name="wrap"/>
  <feature name="pax-url-wrap"/>
  <feature name="spifly"/>
</features>
