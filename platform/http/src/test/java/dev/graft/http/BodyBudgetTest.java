package dev.graft.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class BodyBudgetTest {
    private final BodyBudget budget = new BodyBudget(1_000_000);

    private BodyBudget.Share receive(String... parts) {
        BodyBudget.Share share = budget.new Share();
        for (String part : parts) {
            share.add(UTF_8.encode(part));
        }
        return share;
    }

    @Test
    void turnsLargeBodiesAwayWhileOthersHoldTheBudget() {
        String large = "x".repeat(177_000);
        BodyBudget.Share first = receive(large);
        assertThat(first.take()).hasSize(large.length());
        assertThatThrownBy(receive(large)::take).hasMessageContaining("the server is full");
        assertThat(receive("x".repeat(9000), "y").take()).hasSize(9001);
        first.release();
        first.release();
        assertThat(receive(large).take()).hasSize(large.length());
        assertThatThrownBy(receive(large)::take).hasMessageContaining("the server is full");
    }

    @Test
    void weighsItemsButNotTheCommasOfAText() {
        String items = "1,".repeat(10_000);
        assertThatThrownBy(receive("[\"\\\\\",", items)::take).hasMessageContaining("too large for the server's heap");
        assertThat(receive("[\"\\", "\",", items).take()).isNotEmpty();
    }
}
