package fieldwork_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image/jpeg"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/picture"
	"github.com/teleops/teleops/internal/picture/drawn"
	"github.com/teleops/teleops/internal/secrets"
)

func storedFiles(t *testing.T, s *Server, idOrFolder string) (names []string) {
	t.Helper()
	require.NoError(t, filepath.WalkDir(filepath.Join(s.DataDir, "files"), func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && strings.Contains(name, idOrFolder) {
			names = append(names, name)
		}
		return err
	}))
	return names
}

func linkTo(c *Client, photoID, variant string) gjson.Result {
	return c.Node(photoID, "link(variant: "+variant+") { url }").Get("link")
}

func locationIn(t *testing.T, file []byte) *picture.Location {
	t.Helper()
	read, err := picture.Read(t.Context(), file)
	require.NoError(t, err)
	return read.Location
}

func TestOriginalIsKeptByteForByteAndDownloadsWithTheFix(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.SendToCrew(circle.NewTask(1))
	original := drawn.JPEG(1, 960, 720)
	input := With(Photo(task.Items[0], "EQUIPMENT_FOUND", 0), "file", original)
	photo := technician.Mutate("uploadPhoto", input, "id sha256 format width embeddedLocation { latitude } fix { accuracyMeters }").OK()
	require.Equal(t, fmt.Sprintf(`["%x","JPEG",960,null,5]`, sha256.Sum256(original)), photo.Get("[sha256,format,width,embeddedLocation,fix.accuracyMeters]").Raw)
	id := photo.Get("id").Str
	require.Equal(t, original, s.File(linkTo(circle, id, "ORIGINAL")))
	require.InDelta(t, Fix(20, 5)["latitude"], locationIn(t, s.File(linkTo(circle, id, "DOWNLOAD"))).Latitude, 1e-6)
	thumbnail, err := jpeg.DecodeConfig(bytes.NewReader(s.File(linkTo(circle, id, "THUMBNAIL"))))
	require.NoError(t, err)
	require.Equal(t, 320, thumbnail.Width)

	before := storedFiles(t, s, "")
	s.WritesNothing(func() {
		require.Equal(t, id, technician.Create("uploadPhoto", input))
		technician.Mutate("uploadPhoto", With(input, "file", drawn.JPEG(2, 320, 240))).FailsAt(fault.Conflict, "idempotencyKey")
		fresh := With(input, "idempotencyKey", "fresh")
		technician.Mutate("uploadPhoto", With(fresh, "file", []byte("<html>"))).FailsAt(fault.InvalidInput, "file")
		technician.Mutate("uploadPhoto", With(fresh, "file", append(original, make([]byte, picture.MaxBytes)...))).Fails(fault.LimitExceeded)
		technician.Mutate("uploadPhoto", With(fresh, "fix", Fix(900, 5))).FailsAt(fault.InvalidInput, "fix")
	})
	require.Equal(t, before, storedFiles(t, s, ""))

	link := linkTo(s.As("vendor"), id, "ORIGINAL")
	require.Equal(t, http.StatusUnauthorized, s.Anonymous().Send(http.MethodGet, link.Get("url").Str+"x", nil).Status)
	circle.Create("endRelationship", linkBetween(s, "circle", "vendor"))
	require.Equal(t, http.StatusNotFound, s.Follow(link).Status)
}

func TestWhereaboutsAreSealedSurviveRotationAndAreErasedInTime(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	item := s.SendToCrew(circle.NewTask(1)).Items[0]
	fix := With(Fix(0, 5), "latitude", 23.2501234)
	original, err := picture.WithLocation(drawn.JPEG(1, 320, 240), picture.Location{Latitude: 23.2501234, Longitude: Longitude}, time.Now())
	require.NoError(t, err)
	technician.Create("verifyEquipment", With(Finding(item, "FOUND"), "fix", fix))
	id := technician.Create("uploadPhoto", With(With(Photo(item, "EQUIPMENT_FOUND", 0), "fix", fix), "file", original))
	for _, entity := range ent.Entities {
		require.Empty(t, s.Column("SELECT id FROM "+entity.Table+" r WHERE r::text ~ ('23.25012|' || encode('23.25012', 'hex'))"), entity.Name)
	}
	require.Len(t, storedFiles(t, s, id), 3)
	for _, name := range storedFiles(t, s, id) {
		content, err := os.ReadFile(name)
		require.NoError(t, err)
		require.False(t, bytes.Contains(content, []byte("Exif")) || bytes.HasPrefix(content, []byte("\xff\xd8\xff")), name)
	}

	newKey := secrets.NewKey()
	both, err := secrets.New(newKey, EncryptionKey)
	require.NoError(t, err)
	_, err = s.Services.DB.Reseal(t.Context(), both, fieldwork.SealedColumns...)
	require.NoError(t, err)
	rotated := Start(t, Options{DatabaseURL: s.DatabaseURL, Settings: func(settings *app.Settings) {
		settings.EncryptionKeys, settings.FilesURL = []string{newKey}, "file://"+filepath.Join(s.DataDir, "files")
	}})
	circle = rotated.As("circle")
	evidence := func() string {
		return circle.Node(item, "result distanceMeters fix { latitude } photos { nodes { fix { latitude } embeddedLocation { longitude } } }").Get("[result,distanceMeters,fix,photos.nodes.0.@values]").Raw
	}
	const whole = `["FOUND",13.7,{"latitude":23.2501234},[{"latitude":23.2501234},{"longitude":77.41}]]`
	require.Equal(t, original, rotated.File(linkTo(circle, id, "DOWNLOAD")))
	for _, table := range []string{"findings", "photos"} {
		s.Exec("UPDATE " + table + " SET created_at = now() - interval '31 days'")
	}
	rotated.Sweep()
	require.Equal(t, whole, evidence())

	circle.Mutate("setFixRules", V{"retentionDays": 30}).OK()
	rotated.Sweep()
	require.Equal(t, `["FOUND",13.7,null,[null,null]]`, evidence())
	require.Len(t, storedFiles(t, s, id), 2)
	require.Equal(t, http.StatusNotFound, rotated.Follow(linkTo(circle, id, "ORIGINAL")).Status)
	require.Nil(t, locationIn(t, rotated.File(linkTo(circle, id, "DISPLAY"))))
	require.NotContains(t, rotated.As("outsider").List("findings", "fix.latitude"), "", "another tenant has its own period")
}

func TestFilesOfAFailedUploadAndOfAPurgedTenantAreDeleted(t *testing.T) {
	t.Parallel()
	s := Start(t)
	item, circleID := s.SendToCrew(s.As("circle").NewTask(1)).Items[0], s.As("circle").ID()
	before := storedFiles(t, s, "photo_")
	s.Exec("ALTER TABLE photos ADD CONSTRAINT broken CHECK (false) NOT VALID")
	s.As("technician").Mutate("uploadPhoto", Photo(item, "SITE_OVERVIEW", 1)).Fails(fault.Internal)
	s.Sweep()
	require.Len(t, storedFiles(t, s, "photo_"), len(before)+4, "its request may still be running")
	for _, marker := range storedFiles(t, s, "unsettled") {
		require.NoError(t, os.Chtimes(marker, time.Time{}, time.Now().Add(-2*time.Hour)))
	}
	s.Sweep()
	require.Equal(t, before, storedFiles(t, s, "photo_"))

	s.As("corporate").Create("deleteTenant", V{"tenantID": circleID, "confirmSlug": s.As("circle").Slug()})
	s.As("technician").Mutate("verifyEquipment", Finding(item, "FOUND")).Fails(fault.Conflict)
	s.Exec("UPDATE tenants SET purge_at = now() WHERE id = $1", circleID)
	s.Sweep()
	s.WorkJobs()
	require.Empty(t, storedFiles(t, s, circleID))
}
