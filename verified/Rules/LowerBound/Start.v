(** The start terms are allowed, and of linear size if their growth matters. *)
From Surely Require Import Prelude Base.Polynomials Semantics.TermsOver.
From Surely Require Import Rules.LowerBound.Counters Rules.LowerBound.Towers.

Section Start.
Variable c : setting.

Fixpoint is_data (a : shape) : bool :=
  match a with
  | Anything => false
  | Wildcard _ => true
  | Symbol f parts => negb (mem f (callable c)) && forallb is_data parts
  | Tower l _ b => negb (has_call c (layer c l)) && is_data b
  end.

Definition may_start (a : shape) : bool :=
  starts_anywhere c ||
  match a with
  | Symbol f parts => mem f (callable c) && is_entry c f && forallb is_data parts
  | _ => false
  end.

Fixpoint is_small (a : shape) : bool :=
  match a with
  | Anything => false
  | Wildcard _ => true
  | Symbol _ parts => forallb is_small parts
  | Tower l h b => is_linear h && negb (repeats c l) && is_small b
  end.

Lemma instance_without_call u t :
  has_call c u = false -> has_call c t = false -> has_call c (subst (fun _ => u) t) = false.
Proof using.
  intros Hu. induction t as [x | f ts IH] using term_induction; [easy |].
  intros [Hf Hts]%no_call_fun. apply no_call_fun. split; [assumption |].
  intros v (t & <- & Ht)%in_map_iff. auto.
Qed.

Lemma is_data_sound env : forall a t, denotes c env Var a t -> is_data a = true ->
  has_call c t = false.
Proof using.
  refine (denotes_induction _ _ _ _ _ _ _ _); [easy | easy | |]; cbn [is_data].
  - intros f parts ts _ IH [Hf%negb_true_iff H]%andb_true_iff. apply no_call_fun.
    split; [assumption |]. induction IH as [|a t parts ts Ha _ IH]; [easy |].
    apply andb_true_iff in H as [Hdata H]. intros u [<- | Hu]; auto.
  - intros l h a n u _ _ IH [Hl%negb_true_iff Hu%IH]%andb_true_iff.
    induction n as [|n IHn]; [assumption | now apply instance_without_call].
Qed.

Theorem may_start_sound env a t : denotes c env Var a t -> may_start a = true ->
  is_start c t = true.
Proof using.
  unfold may_start, is_start. destruct (starts_anywhere c); [easy |].
  destruct a as [| | f parts |]; try discriminate. intros (ts & -> & Hts)%denotes_inv.
  intros [[Hf Hentry]%andb_true_iff H]%andb_true_iff. unfold is_basic. cbn [is_call arguments orb].
  rewrite Hf, Hentry, andb_true_r. apply negb_true_iff.
  induction Hts as [|a t parts ts Ha _ IH]; [reflexivity |]. apply andb_true_iff in H as [Hdata H].
  apply orb_false_iff. split; [exact (is_data_sound env a t Ha Hdata) | auto].
Qed.

Lemma linear_bound h : is_linear h = true ->
  exists slope, forall n, value (bases c) (fun _ => n) h <= Q_of_nat (slope * S n).
Proof using.
  unfold value. induction h as [|[m q] h IH]; [now exists O |].
  intros [Hm [slope Hslope]%IH]%andb_true_iff. destruct (archimedes q 1 eq_refl) as [more Hmore].
  exists (more + slope)%nat. intros n. specialize (Hslope n).
  rewrite eval_cons, Nat.mul_add_distr_r, Q_of_nat_add, (Q_of_nat_mul more), Q_of_nat_S.
  apply Qplus_le_compat; [| assumption]. pose proof (Q_of_nat_nonneg n) as Hn.
  pose proof (Q_of_nat_nonneg more) as Hpos. clear - Hm Hn Hpos Hmore.
  destruct m as [|[i [|]|] [|]]; try discriminate; cbn [eval_monomial fold_right point]; nra.
Qed.

Local Open Scope nat_scope.

Lemma size_instance u t : size (subst (fun _ => u) t) <= size t + length (variables t) * size u.
Proof using.
  induction t as [x | f ts IH] using term_induction; [simpl; lia |]. cbn [subst variables].
  rewrite !size_fun. induction ts as [|t ts IHts]; [simpl; lia |]. simpl in *. rewrite app_length.
  specialize (IHts (fun v Hv => IH v (or_intror Hv))). specialize (IH t (or_introl eq_refl)). lia.
Qed.

Lemma size_wraps l n u : repeats c l = false ->
  size (wraps c l n u) <= n * size (layer c l) + size u.
Proof using.
  intros E%negb_false_iff%Nat.eqb_eq. induction n as [|n IH]; [reflexivity |].
  etransitivity; [apply (size_instance (wraps c l n u)) |]. rewrite E. lia.
Qed.

Theorem is_small_sound : forall a, is_small a = true ->
  exists slope, forall n t, denotes c (fun _ => n) Var a t -> size t <= slope * S n.
Proof using.
  fix IH 1. intros [| x | f parts | l h b]; cbn [is_small]; [easy | | |].
  - exists 1. intros n t ->%denotes_inv. unfold size. simpl. lia.
  - intros H. enough (exists slope, forall n ts, Forall2 (denotes c (fun _ => n) Var) parts ts ->
      list_sum (map size ts) <= slope * S n) as [slope Hslope].
    { exists (S slope). intros n t (ts & -> & Hts%Hslope)%denotes_inv. rewrite size_fun. lia. }
    induction parts as [|a parts IHparts]; [exists 0; intros n ts Hts; now inversion Hts |].
    apply andb_true_iff in H as [Ha [rest Hrest]%IHparts]. destruct (IH a Ha) as [slope Hslope].
    exists (slope + rest). intros n ts Hts. inversion_clear Hts as [| ? t ? us Ht Hus].
    apply Hslope in Ht. apply Hrest in Hus. simpl. lia.
  - intros [[[rise Hrise]%linear_bound Honce%negb_true_iff]%andb_true_iff Hb]%andb_true_iff.
    destruct (IH b Hb) as [slope Hslope]. exists (rise * size (layer c l) + slope).
    intros n t (m & u & -> & Hm & Hu%Hslope)%denotes_inv. specialize (Hrise n). rewrite Hm in Hrise.
    unfold Q_of_nat in Hrise. rewrite <- Zle_Qle, <- Nat2Z.inj_le in Hrise.
    pose proof (size_wraps l m u Honce).
    pose proof (Nat.mul_le_mono_r _ _ (size (layer c l)) Hrise). lia.
Qed.
End Start.
