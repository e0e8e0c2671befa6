(** [rule-overlap-instantiation] for real chains: an instance that matches takes the place of the
    original ADP, and where none does, no captured call goes on. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Semantics.Chains Semantics.RealChainFacts.
From Surely Require Import Rules.RuleOverlapInstantiation.Check.

Lemma instance_stands_in st T a theta rest : wf_adp st a ->
  stands_in st T (adp_instance a theta) a (subst rest (pattern (adp_instance a theta))).
Proof.
  intros Ha. split; [reflexivity |]. intros s [E Hanf]. exists rest. split; [now split |].
  intros b F _ _. unfold over_branch. simpl in *. rewrite sum_map. apply sum_le. intros c Hc. simpl.
  rewrite subst_subst in *. rewrite (subst_agree_below _ _ _ (callee c) E); [apply Qle_refl |].
  now apply Ha.
Qed.

Theorem rule_overlap_instantiation_almost_sure st P number instances captured capped P' :
  check_rule_overlap_instantiation st P number instances captured capped = Ok P' ->
  asks P = AlmostSure -> almost_sure_solved st P' -> almost_sure_solved st P.
Proof.
  intros (a & thetas & Ha & -> & Hcaptures)%rule_overlap_instantiation_ok _ Hsolved [HP _] T HT.
  apply (relabel st (instantiated P number a thetas captured));
    [| apply Hsolved; split; [now apply instantiated_common | easy]].
  intros i u w (b & Hb & Hcounted & Hlabels)%HT. exists b. cbn [instantiated with_adps adps].
  destruct (set_nth_keeps _ _ _ (without_calls a captured) b Ha Hb) as [-> | Hkept];
    [| exists b; auto using in_or_app, stands_in_refl].
  destruct (classic (exists theta rest, In theta thetas /\
    u = subst rest (pattern (adp_instance a theta)))) as [(theta & rest & Htheta & E) | Hnone].
  - exists (adp_instance a theta). split; [assumption |]. split; [auto using in_or_app, in_map |].
    split; [assumption |]. rewrite E. now apply instance_stands_in, HP.
  - exists (without_calls a captured). split; [assumption |].
    split; [eapply in_or_app, or_introl, nth_error_In, set_nth_same, Ha |]. split; [assumption |].
    eapply stands_in_filter; [reflexivity.. |].
    intros s k c [-> Hanf] Hc (j & v & w' & Hresult & (b & Hin & _ & _ & s' & Hs' & _)%HT).
    apply negb_true_iff, not_true_iff_false. intros Hk%mem_in.
    exact (Hnone (Hcaptures HP k c s v b s' Hk Hc Hanf Hresult Hin Hs')).
Qed.
