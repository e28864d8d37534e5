//! The reasons for which an edit is refused. Each message is a clause for the status line.

use crate::document::{ReadError, RenameError, Type};
use crate::editor::session::WiringError;

pub type EditResult = Result<(), EditError>;

#[derive(Debug, thiserror::Error)]
pub enum EditError {
    #[error(transparent)]
    Wiring(#[from] WiringError),
    #[error("this group belongs to the library, and cannot be changed")]
    Locked,
    #[error("select some nodes first")]
    NothingSelected,
    #[error("select one node first")]
    NeedsOneNode,
    #[error("select one group first")]
    NeedsOneGroup,
    #[error("select a Paint height or a Paint mask node first")]
    NeedsPaintNode,
    #[error("Select a node that has a line to draw, such as a Road, a River channel or a Path.")]
    NeedsPathNode,
    #[error("this node holds code, and no nodes")]
    HoldsCode,
    #[error("the clipboard holds no nodes")]
    EmptyClipboard,
    #[error("some of those nodes are built-in parts, which a project cannot hold")]
    PastesParts,
    #[error("a group that is muted, or is used as a blend, must stay whole")]
    MustStayGrouped,
    #[error("layers need a Terrain output node")]
    NoTerrainOutput,
    #[error("only a Layer node can be moved, and only past other Layer nodes")]
    NotALayer,
    #[error("a layer must stay above its parent, and above any layer that it reads")]
    LayerOrder,
    #[error("another frame has that title")]
    FrameTitleTaken,
    #[error("another port has that name")]
    PortNameTaken,
    #[error("that node does not fit on this wire")]
    DoesNotFitWire,
    #[error("that node has nothing to show")]
    NothingToPreview,
    #[error("that node has no picture of its own")]
    NodeHasNoPicture,
    #[error("the graph was edited while the look was being moved; take it again")]
    GraphChangedDuringTransfer,
    #[error("those nodes cannot be read: {0}")]
    UnreadableClipboard(ReadError),
    #[error("an output cannot go into a group: leave {node} out of the selection")]
    OutputInGroup { node: String },
    #[error("mend the wire into {reader} first")]
    BrokenWire { reader: String },
    #[error("{title} is made of built-in parts, which a project cannot hold")]
    MadeOfParts { title: String },
    #[error("a {0} has no picture of its own")]
    TypeHasNoPicture(Type),
    #[error("{0}")]
    InvalidName(RenameError),
}
