package fieldwork

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"

	"golang.org/x/sync/errgroup"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/picture"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store/files"
	"github.com/teleops/teleops/tenancy"
)

// PhotoLink is the kind of link that leads to one of a photo's files.
const PhotoLink = "photo"

// PhotoVariant is one of a photo's files.
type PhotoVariant string

// The variants. Download is made from the original when it is asked for.
const (
	Original  PhotoVariant = "ORIGINAL"
	Download  PhotoVariant = "DOWNLOAD"
	Display   PhotoVariant = "DISPLAY"
	Thumbnail PhotoVariant = "THUMBNAIL"
)

// UploadPhotoInput is a photo of one item, and where it was taken.
type UploadPhotoInput struct {
	IdempotencyKey, VerificationID string
	PhotoInput
	Fix *geo.Fix
}

// upload is a photo that has no row yet.
type upload struct {
	kind     stored.PhotoKind
	original []byte
	sha256   string
	// The rest is set when its files are stored.
	*picture.Picture
	id, originalKey, copiesKey string
}

func newUpload(input PhotoInput) (*upload, error) {
	original, err := io.ReadAll(input.File.File)
	hash := sha256.Sum256(original)
	return &upload{kind: input.Kind, original: original, sha256: hex.EncodeToString(hash[:])}, err
}

// UploadPhoto adds a photo to an item. Call it outside a transaction: reading a picture is slow.
func (s *Service) UploadPhoto(ctx context.Context, input UploadPhotoInput) (*ent.Photo, error) {
	ctx = viewer.PastLock(ctx)
	file, err := newUpload(input.PhotoInput)
	c := &capture{key: input.IdempotencyKey, verificationID: input.VerificationID, fix: *input.Fix, upload: file}
	faults := c.check()
	if err := cmp.Or(s.requireCapturer(ctx), err, faults.Err()); err != nil {
		return nil, err
	}
	if err := s.receiveOne(ctx, c); err != nil {
		return nil, err
	}
	return s.db.Photo.Get(ctx, c.evidence.id)
}

// stage reads the picture and stores its files, before any row names them.
func (s *Service) stage(ctx context.Context, ownerID string, u *upload) (err error) {
	if u.Picture, err = picture.Read(ctx, u.original); err != nil {
		return err
	}
	u.id, u.originalKey, u.copiesKey = ids.New("photo"), secrets.NewKey(), secrets.NewKey()
	set := fileSet{ownerID, u.id}
	if err := s.files.Mark(ctx, set.marker()); err != nil {
		return err
	}
	writes, ctx := errgroup.WithContext(ctx)
	writes.Go(func() error { return s.files.Put(ctx, set.name(Original), u.originalKey, u.original) })
	writes.Go(func() error { return s.files.Put(ctx, set.name(Display), u.copiesKey, u.Display) })
	writes.Go(func() error { return s.files.Put(ctx, set.name(Thumbnail), u.copiesKey, u.Thumbnail) })
	return writes.Wait()
}

// settleUpload keeps or deletes what stage stored. After a failure, even a commit may have gone
// through unseen, so that is left to the sweep, as is anything that fails here.
func (s *Service) settleUpload(ctx context.Context, c *capture) {
	if c.upload.id != "" && (c.err == nil || isRefusal(c.err)) {
		_ = s.settleFiles(ctx, fileSet{c.task.TenantID, c.upload.id}, c.err == nil && !c.repeated)
	}
}

// PhotoFile names one of a photo's files.
type PhotoFile struct {
	ID      string       `json:"id"`
	Variant PhotoVariant `json:"variant"`
}

// LinkToPhoto returns a link that expires.
func (s *Service) LinkToPhoto(ctx context.Context, p *ent.Photo, variant PhotoVariant) (*tenancy.Download, error) {
	return s.tenancy.NewLink(ctx, PhotoLink, PhotoFile{p.ID, variant})
}

// OpenPhoto returns the file, if the caller may still see the photo.
func (s *Service) OpenPhoto(ctx context.Context, file PhotoFile) ([]byte, picture.Format, error) {
	p, err := s.db.Photo.Get(ctx, file.ID)
	if err != nil {
		return nil, "", err
	}
	return s.FileOf(ctx, p, file.Variant)
}

// CopyOf returns a photo's Display or Thumbnail file.
func CopyOf(ctx context.Context, storage *files.Store, keys *secrets.Keyring, p *ent.Photo, variant PhotoVariant) ([]byte, error) {
	key, err := keys.Open(p.SealedKey, p.ID)
	if err != nil {
		return nil, err
	}
	return storage.Get(ctx, fileSet{p.TenantID, p.ID}.name(variant), string(key))
}

// FileOf returns one of a photo's files.
func (s *Service) FileOf(ctx context.Context, p *ent.Photo, variant PhotoVariant) ([]byte, picture.Format, error) {
	set, format := fileSet{p.TenantID, p.ID}, picture.Format(p.Format)
	if variant == Display || variant == Thumbnail {
		content, err := CopyOf(ctx, s.files, s.keys, p, variant)
		return content, picture.JPEG, err
	}
	w, err := s.open(p.ID, p.SealedWhereabouts)
	if err != nil || w.Fix == nil {
		return nil, "", cmp.Or[error](err, fault.New(fault.NotFound, "PHOTO_ORIGINAL_ERASED", "the original was erased at the end of the retention period: ask for the DISPLAY variant"))
	}
	content, err := s.files.Get(ctx, set.name(Original), w.OriginalKey)
	if err == nil && variant == Download && format == picture.JPEG && w.Embedded == nil {
		content, err = picture.WithLocation(content,
			picture.Location{Latitude: w.Fix.Latitude, Longitude: w.Fix.Longitude, AccuracyMeters: &w.Fix.AccuracyMeters}, p.CapturedAt)
	}
	return content, format, err
}
