package dev.graft.runtime.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.store.revision.Fault;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RoutingCheckTest extends Routing {
    @Name("upper")
    static final class UpperTask implements Strategy<Runnable, None> {
        @Override
        public Runnable create(None none) {
            return () -> {};
        }
    }

    @Name("broken")
    static final class Broken implements Strategy<Style, None> {
        @Override
        public Style create(None none) {
            throw new IllegalStateException("out of ink");
        }
    }

    private void stagePlain(String name, String pid) {
        stage(name, 1).services(new RegisteredServices(List.of(), Set.of(pid), List.of(), Map.of(), Map.of()));
    }

    @Test
    void leavesACommandsNameWithTheEarlierPlugin() {
        stage("hello", 1, new Greet());
        stage("rival", 5, new Greet());
        Fault fault = onlyFault();
        assertThat(fault.text())
                .isEqualTo("rival 5.0.0 cannot start: the command \"greet\" is already offered by hello 1.0.0");
        assertThat(fault.plugin()).isEqualTo("rival");
        assertThat(fault.dependsOn(Set.of("hello"), Set.of())).isTrue();
    }

    @Test
    void letsStrategiesShareANameOnlyAcrossInterfaces() {
        stage("styles", 1, new Upper());
        stage("tasks", 1, new UpperTask());
        goLive();
        stage("rival", 1, new Upper());
        assertThat(onlyFault().text()).endsWith("the strategy \"upper\" is already offered by styles 1.0.0");
    }

    @Test
    void letsACommandAndConsumersShareAPidAndItsKeys() {
        stage("hello", 1, new Greet());
        stage("first", 1, new Audience());
        stage("second", 1, new Audience());
        config.file("greet.ini", "times = 2", "audience = all");
        goLive();
        assertThat(options("greet")).isEqualTo(times(2));
        assertThat(routes.consumers())
                .map(consumer -> consumer.bound().value())
                .containsExactly(new Addressed(2, "all"), new Addressed(2, "all"));
    }

    @Test
    void allowsAnyKeyOnlyWhileAPlainBundleReadsThePid() {
        stage("hello", 1, new Greet());
        stagePlain("plain", "greet");
        config.file("greet.ini", "colour = red");
        goLive();
        remove("plain");
        assertThat(onlyFault().text()).startsWith("hello 1.0.0 would break: ").contains("unknown key \"colour\"");
    }

    @Test
    void reportsAllThatIsWrongWithAFileAtOnce() {
        stage("hello", 1, new Greet());
        goLive();
        config.file("greet.ini", "times = many", "pasword = x");
        assertThat(check(false))
                .allMatch(
                        fault -> fault.plugin().equals("hello") && fault.pids().equals(Set.of("greet")))
                .map(Fault::text)
                .satisfiesExactlyInAnyOrder(
                        text -> assertThat(text)
                                .startsWith("config/greet.ini, line 1")
                                .contains("\"many\""),
                        text -> assertThat(text).contains("line 2", "did you mean \"password\""));
    }

    @Test
    void blamesAlsoThePidThatABadValueComesFrom() {
        stage("hello", 1, new Greet());
        config.file("greet.ini", "times = ${ref:shared/count}").file("shared.ini", "count = many");
        assertThat(onlyFault().pids()).containsExactlyInAnyOrder("greet", "shared");
    }

    @Test
    void checksAProfileThatIsNotActive() {
        stage("hello", 1, new Greet());
        config.file("profiles/night/greet.ini", "times = many");
        assertThat(onlyFault().text()).contains("profiles/night/greet.ini");
    }

    @Test
    void leavesARequiredOptionToTheCallerOfANewCommand() {
        stage("hello", 1, new DemandingGreet());
        goLive();
        assertThat(command("greet").bound().report().missing()).containsExactly("audience");
    }

    @Test
    void rejectsAVersionWhoseCallsWouldLackAnOption() {
        stage("hello", 1, new Greet());
        goLive();
        stage("hello", 2, new DemandingGreet());
        assertThat(onlyFault().text())
                .startsWith("hello 2.0.0 cannot start: calls of greet that work now would lack the required");
        config.file("greet.ini", "audience = all");
        goLive();
    }

    @Test
    void needsAConsumersWholeRecordEvenWhenTolerant() {
        stage("hello", 1, new Audience());
        assertThat(check(true))
                .map(Fault::text)
                .containsExactly("hello 1.0.0 cannot start: \"audience\" is required; set it in the settings of greet");
    }

    @Test
    void holdsOnlyNewProblemsAgainstACommandThatIsBrokenAlready() {
        stage("hello", 1, new Greet());
        config.file("greet.ini", "colour = red");
        assertThat(check(true)).isEmpty();
        assertThat(routes.problems()).singleElement().asString().contains("unknown key \"colour\"");
        config.file("greet.ini", "times = 2", "colour = red");
        goLive();
        config.file("greet.ini", "times = many", "colour = red");
        assertThat(onlyFault().text()).contains("\"many\"");
    }

    @Test
    void rejectsTheRemovalOfAStrategyThatIsChosen() {
        stage("shout", 1, new Shout());
        stage("styles", 1, new Upper());
        config.file("shout.ini", "style = upper");
        goLive();
        assertThat(((Styled) options("shout")).style().apply("hi")).isEqualTo("HI");
        remove("styles");
        assertThat(onlyFault().text()).startsWith("shout 1.0.0 would break: ").contains("\"upper\"");
    }

    @Test
    void rejectsAStrategyThatThrowsOnlyOnceItIsChosen() {
        stage("shout", 1, new Shout(), new Upper(), new Broken());
        goLive();
        config.file("shout.ini", "style = broken");
        assertThat(onlyFault().text()).contains("out of ink");
    }

    @Test
    void notesWhoseStrategiesAConsumerHolds() {
        PluginInstance banner = stage("banner", 1, new Banner());
        PluginInstance styles = stage("styles", 1, new Upper());
        stage("shout", 1, new Shout());
        goLive();
        assertThat(routes.held()).isEqualTo(Map.of(banner, Set.of(styles)));
    }

    @Test
    void bindsAgainOnlyThePidWhoseSettingsChange() {
        stage("both", 1, new Greet(), new Shout(), new Upper());
        goLive();
        BoundService shout = command("shout");
        config.file("greet.ini", "times = 3");
        goLive();
        assertThat(options("greet")).isEqualTo(times(3));
        assertThat(command("shout")).isSameAs(shout);
    }

    @Test
    void bindsAgainOnlyTheUsersOfAStrategyThatIsSwapped() {
        stage("both", 1, new Greet(), new Shout());
        stage("styles", 1, new Upper());
        goLive();
        BoundService greet = command("greet");
        PluginInstance successor = stage("styles", 2, new Upper());
        goLive();
        assertThat(command("greet")).isSameAs(greet);
        assertThat(List.<Object>copyOf(command("shout").bound().providers()))
                .containsExactly(successor.services().offers().get(0));
    }

    @Test
    void learnsWhichKeysAndValuesAreSecret() {
        stage("hello", 1, new Greet());
        config.file("greet.ini", "password = open-sesame");
        goLive();
        assertThat(secrets.isSecret("greet", "password")).isTrue();
        assertThat(secrets.scrub("it is open-sesame")).doesNotContain("open-sesame");
    }

    @Test
    void goesStaleWhenAPluginsServicesChangeOrItIsHalted() {
        PluginInstance hello = stage("hello", 1, new Greet());
        goLive();
        assertThat(routes.isStale()).isFalse();
        hello.services(RegisteredServices.NONE);
        assertThat(routes.isStale()).isTrue();
        goLive();
        assertThat(routes.commands()).isEmpty();
        assertThat(routes.isStale()).isFalse();
        hello.enter(VersionState.Event.HALT);
        assertThat(routes.isStale()).isTrue();
    }

    @Test
    void takesAHyphenatedCfgFileForTheFactoryThatReadsIt() {
        stagePlain("plain", "pool");
        config.file("pool-main.cfg", "size = 1").file("stray.ini", "size = 1");
        goLive();
        assertThat(routes.settings().pids()).filteredOn(routes::isRead).containsExactly("pool~main");
        assertThat(routes.settings().pids()).filteredOn(routes::isUnusedReading).containsExactly("pool-main");
    }
}
