(** [knowledge-propagation] for real chains, by the argument for abstract ones. *)
From Surely Require Import Prelude Semantics.Chains Semantics.ChainFacts Semantics.RealChainFacts.
From Surely Require Import Rules.KnowledgePropagation.Check.

Theorem knowledge_propagation_almost_sure st P marked P' :
  check_knowledge_propagation st P marked = Ok P' -> asks P = AlmostSure ->
  almost_sure_solved st P' -> almost_sure_solved st P.
Proof.
  intros H _. revert H. apply knowledge_propagation_back. intros Q graph j Hgraph Hbefore.
  apply mark_bounded_almost_sure. intros [_ Hall] index redex Hchain. exists 1%nat.
  intros [|k] Hk [-> | []]; [lia |].
  specialize (Hbefore _ (chain_predecessor st Q graph index redex k Hall Hgraph Hchain)).
  destruct (Hchain k) as (a & s & c & Ha & Hcounted & _). unfold holds_at in Hbefore.
  rewrite Ha in Hbefore. unfold is_bounded, is_counted in *. now destruct (status a).
Qed.
