package com.example.pricing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.graft.api.CommandException;
import dev.graft.testkit.Harness;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PricingTest {
    private final Harness harness =
            Harness.of(new HikariPool(), new QuoteCommand(), new ExpireQuotes(), new ImportPrices());
    private final Path prices;

    PricingTest(@TempDir Path folder) {
        prices = folder.resolve("prices.csv");
        String database = """
                [database.hikari]
                url = "jdbc:h2:mem:%s;DB_CLOSE_DELAY=-1"
                user = test
                password = test
                """.formatted(UUID.randomUUID());
        List.of("quote.ini", "expire-quotes.ini", "import-prices.ini")
                .forEach(file -> harness.settings(file, database));
    }

    private void importPrices(String lines) throws Exception {
        harness.run("import-prices", Files.writeString(prices, lines).toString());
    }

    @Test
    void quotesTheLastImportedPrice() throws Exception {
        importPrices("A1,10\n");
        importPrices("A1,12.50\n");
        record Total(BigDecimal total) {}
        Total quote = harness.commands()
                .run("quote", Map.of("sku", "A1", "quantity", 3))
                .result(Total.class);
        assertEquals(new BigDecimal("37.50"), quote.total());
    }

    @Test
    void expiresOnlyQuotesWhoseTimeIsUp() throws Exception {
        importPrices("A1,10\n");
        harness.run("quote", "A1");
        harness.run("quote", "A1", "--valid-for", "0");
        assertEquals("1 expired\n", harness.run("expire-quotes").output());
    }

    @Test
    void namesABadLine() {
        CommandException failure = assertThrows(CommandException.class, () -> importPrices("A1,10\nB2,cheap\n"));
        assertEquals("line 2 must be an SKU and a price, such as A1,12.50", failure.getMessage());
    }
}
