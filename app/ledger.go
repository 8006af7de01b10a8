package app

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

type checkLedgerCommand struct {
	Database databaseFlags `embed:""`
}

func (c *checkLedgerCommand) Run(ctx context.Context, logger *slog.Logger) error {
	return c.Database.withInstalled(ctx, logger, func(db *store.DB) error {
		report, err := ledger.Check(system.Context(ctx), db)
		if err != nil {
			return err
		}
		for _, m := range report.Mismatches {
			fmt.Printf("%s: %s: stored %s, summed %s\n", m.ID, m.Figure, m.Stored, m.Summed)
		}
		if report.MismatchCount > 0 {
			return fmt.Errorf("%d of %d figures differ from their entries. Money is shown in minor units", report.MismatchCount, report.Figures)
		}
		_, err = fmt.Printf("The ledger balances: %d figures of %d accounts agree with %d entries.\n", report.Figures, report.Accounts, report.Entries)
		return err
	})
}
