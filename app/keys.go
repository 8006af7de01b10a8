package app

import (
	"context"
	"fmt"
	"log/slog"
	"slices"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/isp"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

var sealedColumns = slices.Concat(store.SealedColumns, tenancy.SealedColumns, fieldwork.SealedColumns, billing.SealedColumns, webhooks.SealedColumns, notices.SealedColumns, isp.SealedColumns)

type resealCommand struct {
	Database       databaseFlags `embed:""`
	EncryptionKeys []string      `placeholder:"HEX" help:"All keys in use, newest first. By default, those in the file \"keys\" in the data folder."`
}

func (c *resealCommand) Run(ctx context.Context, logger *slog.Logger) error {
	_, keys, err := Settings{EncryptionKeys: c.EncryptionKeys, DataDir: c.Database.DataDir}.existingKeys()
	if err != nil {
		return err
	}
	return c.Database.withInstalled(ctx, logger, func(db *store.DB) error {
		changed, err := db.Reseal(ctx, keys, sealedColumns...)
		if err == nil {
			_, err = fmt.Printf("Sealed %d values again. All now open with the key %s. Mail that is still queued may need an older one.\n", changed, keys.IDs()[0])
		}
		return err
	})
}
